using EdgeHar.Runtime.Graphs;

namespace EdgeHar.Trainer.Architectures;

/// <summary>The architectures by name. Each adds its layers to a builder and returns the features that the classes are read from.</summary>
internal static class Architecture
{
    private static readonly Dictionary<string, Func<GraphBuilder, ArchitectureOptions, int>> Bodies = new()
    {
        ["compact"] = Compact.Build,
        ["cnn"] = Cnn.Build,
        ["lego"] = Cnn.BuildLego,
        ["resnet"] = BlockwiseResNet.Build,
        ["resnet16"] = ResNet16.Build,
        ["ror"] = ResNetOfResNet.Build,
        ["arn"] = AsymmetricResNet.Build,
    };

    public static IEnumerable<string> Names => Bodies.Keys;

    public static Graph Build(ArchitectureOptions options, Shape input, int classes)
    {
        var builder = new GraphBuilder(input, options.Binary);
        builder.Dense(Bodies[options.Name](builder, options), classes);
        return builder.Build();
    }
}

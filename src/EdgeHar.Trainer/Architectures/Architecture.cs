using EdgeHar.Runtime.Graphs;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Windows;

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

    /// <summary>A model with seeded random weights.</summary>
    public static Model Untrained(ArchitectureOptions options, Shape input, int classes, int seed)
    {
        Graph graph = Build(options, input, classes);
        if (graph.WeightCount > ModelFile.MaxBytes / sizeof(float))
            throw new InputException($"That network has {graph.WeightCount:N0} weights, more than a model file holds. Make it narrower.");
        string[] labels = [.. Enumerable.Range(0, classes).Select(label => $"class_{label}")];
        string[] channels = [.. Enumerable.Range(0, input.Channels).Select(channel => ImuChannels.Raw.ElementAtOrDefault(channel) ?? $"channel_{channel}")];
        var manifest = new ModelManifest(labels, channels, 50, input.Time, input.Time / 2) { Architecture = options.Name, Macs = graph.Macs, TrainedOn = $"nothing: random weights, seed {seed}" };
        return new Model(manifest, graph, RandomWeights.For(graph, new Random(seed)));
    }
}

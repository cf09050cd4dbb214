using EdgeHar.Runtime.Graphs;

namespace EdgeHar.Trainer.Architectures;

/// <summary>The block-wise paper's ResNet: a few blocks of two layers, or of three with a bottleneck.</summary>
internal static class BlockwiseResNet
{
    private const int Size = 5;
    private const int Stride = 2;

    public static int Build(GraphBuilder graph, ArchitectureOptions options)
    {
        int width = options.Width ?? 64;
        int window = options.ShareFilters ? graph.Append(new SplitSensors(), GraphBuilder.Input) : GraphBuilder.Input;
        int x = graph.Relu(graph.FloatConv(window, width, Size));
        for (int block = 1; block <= options.Blocks; block++)
        {
            int filters = block * width;
            int? shortcut = options.Plain ? null : graph.Shortcut(x, filters, Stride);
            x = options.Bottleneck ? Bottleneck(x, filters) : TwoLayers(x, filters);
            x = graph.EndBlock(shortcut is { } around ? graph.Add(around, x) : x);
        }

        return options.Flatten ? x : graph.Mean(x);

        int TwoLayers(int input, int filters) => Layer(Layer(input, filters, Size, Stride), filters, Size, stride: 1);

        int Bottleneck(int input, int filters)
        {
            int narrow = Math.Max(1, filters / 4);
            int squeezed = Layer(input, narrow, size: 1, stride: 1);
            int filtered = Layer(squeezed, narrow, Size, Stride);
            return Layer(filtered, filters, size: 1, stride: 1);
        }

        int Layer(int input, int filters, int size, int stride) => options.Order switch
        {
            ActivationOrder.BeforeAddition => graph.Relu(graph.Conv(input, filters, size, stride)),
            ActivationOrder.ReluFirst => graph.Conv(graph.Relu(input), filters, size, stride),
            _ => graph.Conv(graph.Relu(graph.Append(new Norm(), input)), filters, size, stride),
        };
    }
}

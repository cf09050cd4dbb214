using EdgeHar.Runtime.Graphs;

namespace EdgeHar.Trainer.Architectures;

/// <summary>The block-wise paper's ResNet: a few blocks of two layers, or of three with a bottleneck.</summary>
internal static class BlockwiseResNet
{
    private const int Size = 5, Stride = 2;

    public static int Build(GraphBuilder graph, ArchitectureOptions options)
    {
        int width = options.Width ?? 64;
        int x = graph.Relu(graph.FloatConv(GraphBuilder.Input, width, Size));
        for (int block = 1; block <= options.Blocks; block++)
        {
            int filters = block * width, narrow = Math.Max(1, filters / 4);
            int shortcut = graph.Shortcut(x, filters, Stride);
            x = options.Bottleneck
                ? Layer(Layer(Layer(x, narrow, 1, 1), narrow, Size, Stride), filters, 1, 1)
                : Layer(Layer(x, filters, Size, Stride), filters, Size, 1);
            x = graph.EndBlock(graph.Add(shortcut, x));
        }

        return graph.Mean(x);

        int Layer(int input, int filters, int size, int stride) => options.Order switch
        {
            ActivationOrder.BeforeAddition => graph.Relu(graph.Conv(input, filters, size, stride)),
            ActivationOrder.ReluFirst => graph.Conv(graph.Relu(input), filters, size, stride),
            _ => graph.Conv(graph.Relu(graph.Append(new Norm(), input)), filters, size, stride),
        };
    }
}

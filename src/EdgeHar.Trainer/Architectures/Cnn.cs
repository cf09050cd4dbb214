using EdgeHar.Runtime.Graphs;

namespace EdgeHar.Trainer.Architectures;

/// <summary>
/// The Lego paper's C(128), C(256), C(384), FC, made cheaper than <see cref="SharedCnn"/>: the first layer mixes the
/// sensors, and the last reads the mean over time. Every layer is a block, so local losses train it layer by layer.
/// </summary>
internal static class Cnn
{
    private const int Size = 7;
    private const int Stride = 2;

    public static int Build(GraphBuilder graph, ArchitectureOptions options) =>
        Build(graph, options, (x, filters) => graph.Conv(x, filters, Size, Stride));

    /// <summary>The same, with Lego filters in all but the first layer.</summary>
    public static int BuildLego(GraphBuilder graph, ArchitectureOptions options) =>
        Build(graph, options, (x, filters) => graph.Lego(x, filters, Taps.Same(Size, Stride), options));

    private static int Build(GraphBuilder graph, ArchitectureOptions options, Func<int, int, int> hidden)
    {
        int width = options.Width ?? 128;
        int x = graph.EndBlock(graph.Relu(graph.FloatConv(GraphBuilder.Input, width, Size, Stride)));
        for (int layer = 2; layer <= 3; layer++)
            x = graph.EndBlock(graph.Relu(hidden(x, layer * width)));
        return graph.Mean(x);
    }
}

namespace EdgeHar.Trainer.Architectures;

/// <summary>
/// The born-again thesis's networks: 64 filters of length 15 throughout, in four stages of blocks.
/// </summary>
internal static class BornAgainResNet
{
    private const int Size = 15;

    public static int Build16(GraphBuilder graph, ArchitectureOptions options) => Build(graph, options, [3, 4, 4, 5]);

    /// <summary>The thesis gives only its size, which is that of four times the blocks.</summary>
    public static int Build64(GraphBuilder graph, ArchitectureOptions options) =>
        Build(graph, options, [12, 16, 16, 20]);

    private static int Build(GraphBuilder graph, ArchitectureOptions options, int[] stages)
    {
        int filters = options.Width ?? 64;
        int x = graph.Relu(graph.FloatConv(GraphBuilder.Input, filters, Size));
        foreach ((int stage, int blocks) in stages.Index())
        {
            x = stage == 0 ? x : graph.Pool(x);
            for (int block = 0; block < blocks; block++)
                x = graph.EndBlock(graph.BasicBlock(x, filters, Size));
        }

        return graph.Mean(x);
    }
}

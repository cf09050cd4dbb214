namespace EdgeHar.Trainer.Architectures;

/// <summary>
/// Four groups of two blocks, with shortcuts at three levels: around each block, each group, and all the groups.
/// </summary>
internal static class ResNetOfResNet
{
    private const int Size = 3;
    private const int Groups = 4;
    private const int Width = 16;

    public static int Build(GraphBuilder graph, ArchitectureOptions options)
    {
        int width = options.Width ?? Width;
        int stem = graph.Relu(graph.FloatConv(GraphBuilder.Input, width, Size));
        int x = stem;
        for (int group = 0; group < Groups; group++)
        {
            int filters = width << group;
            int blocks = graph.BasicBlock(graph.BasicBlock(x, filters, Size, StrideOf(group)), filters, Size);
            x = graph.EndBlock(options.Plain ? blocks : WithOuterShortcuts(x, blocks, group));
        }

        return graph.Mean(x);

        int WithOuterShortcuts(int input, int blocks, int group)
        {
            int filters = graph[blocks].Channels;
            int sum = graph.Add(blocks, graph.FloatConv(input, filters, 1, StrideOf(group)));
            if (group == Groups - 1)
                sum = graph.Add(sum, graph.FloatConv(stem, filters, 1, stride: 1 << group));
            return graph.Relu(sum);
        }
    }

    /// <summary>The CNN that the paper compares with: layers of 16, 16, 32 and 32 filters.</summary>
    public static int BuildCnnBaseline(GraphBuilder graph, ArchitectureOptions options)
    {
        int width = options.Width ?? Width;
        int x = graph.Relu(graph.FloatConv(GraphBuilder.Input, width, Size));
        x = graph.EndBlock(graph.Relu(graph.Conv(x, width, Size)));
        x = graph.Relu(graph.Conv(x, 2 * width, Size, stride: 2));
        x = graph.EndBlock(graph.Relu(graph.Conv(x, 2 * width, Size)));
        return graph.Mean(x);
    }

    /// <summary>The ResNet that the paper compares with: blocks of 16, 32 and 64 filters.</summary>
    public static int BuildResNetBaseline(GraphBuilder graph, ArchitectureOptions options)
    {
        int width = options.Width ?? Width;
        int first = graph.Relu(graph.FloatConv(GraphBuilder.Input, width, Size));
        int second = graph.Conv(first, width, Size);
        int x = graph.EndBlock(graph.Relu(graph.Add(graph.Shortcut(GraphBuilder.Input, width, stride: 1), second)));
        for (int group = 1; group < 3; group++)
            x = graph.EndBlock(graph.BasicBlock(x, width << group, Size, StrideOf(group)));
        return graph.Mean(x);
    }

    private static int StrideOf(int group) => group == 0 ? 1 : 2;
}

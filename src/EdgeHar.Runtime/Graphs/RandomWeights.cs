namespace EdgeHar.Runtime.Graphs;

/// <summary>Untrained weights for timing and kernel checks, scaled so that activations stay near 1.</summary>
internal static class RandomWeights
{
    public static Weights[] For(Graph graph, Random random) => [.. Enumerable.Range(0, graph.Count).Select(node => For(graph, node, random))];

    public static float[] Uniform(Random random, int count, float limit) =>
        [.. Enumerable.Range(0, count).Select(_ => ((2 * random.NextSingle()) - 1) * limit)];

    private static Weights For(Graph graph, int node, Random random)
    {
        Operation operation = graph.Nodes[node].Operation;
        WeightCounts counts = graph.WeightsOf(node);
        int fanIn = operation is Convolution convolution ? convolution.Depth(graph.InputOf(node)) : graph.InputOf(node).Length;
        float spread = 1 / MathF.Sqrt(Math.Max(fanIn, 1));
        return new Weights
        {
            Kernel = Uniform(random, counts.Kernel, 1.5f * spread),
            Signs = Weights.PackSigns(Uniform(random, counts.Signs, 1)),
            Picks = [.. Enumerable.Range(0, counts.Picks).Select(_ => (ushort)random.Next(((LegoConv)operation).Bricks))],
            Threshold = [.. Uniform(random, counts.Threshold, 0.4f).Select(threshold => threshold + 0.3f)],
            Scale = Uniform(random, counts.Scale, operation is BinaryConv ? spread : 1),
            Bias = Uniform(random, counts.Bias, 0.1f),
            Range = (operation is Relu ? 0 : -8, 8),
        };
    }
}

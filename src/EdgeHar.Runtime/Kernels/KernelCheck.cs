using EdgeHar.Runtime.Graphs;

namespace EdgeHar.Runtime.Kernels;

/// <summary>
/// Compares a kernel set with the reference on seeded random layers of awkward sizes, and demands the same floats.
/// It ships, so that it can run on the processor and in the build that people really use.
/// </summary>
internal static class KernelCheck
{
    // On both sides of every word, vector and tile boundary.
    private static readonly int[] Channels = [1, 2, 6, 7, 31, 32, 33, 63, 64, 65, 96, 130];
    private static readonly int[] Filters = [1, 7, 8, 15, 16, 17, 32, 48, 63, 64, 65, 80, 128];
    private static readonly int[] Sizes = [1, 2, 3, 4, 5, 7, 8, 15];

    /// <summary>Describes the first layer that differs, or returns null.</summary>
    public static string? FindDifference(KernelSet kernels, int layers, int seed = 1)
    {
        var random = new Random(seed);
        var scratch = new Scratch();
        for (int count = 0; count < layers; count++)
        {
            ConvLayer layer = RandomLayer(random);
            if (Differs(kernels, layer, scratch))
                return $"{layer.Operation} on {layer.Input.Shape}{(layer.Shortcut is null ? "" : " with a shortcut")}{(layer.Relu ? " with ReLU" : "")}";
        }

        return null;
    }

    public static bool Differs(KernelSet kernels, ConvLayer layer, Scratch scratch)
    {
        ConvLayer expected = layer with { Output = Activations.Create(layer.Output.Shape) };
        KernelSet.Reference.Prepare(expected, scratch).Run();
        layer.Output.Span.Fill(float.NaN);
        kernels.Prepare(layer, scratch).Run();
        return !layer.Output.Span.SequenceEqual(expected.Output.Span);
    }

    public static ConvLayer RandomLayer(Random random)
    {
        int size = Pick(Sizes), channels = Pick(Channels), filters = Pick(Filters), fragments = channels % 2 == 0 ? 2 : 1;
        var taps = new Taps(size, random.Next(1, 4), random.Next(size), random.Next(size));
        var input = new Shape(Math.Max(random.Next(1, 20), size - taps.PadLeft - taps.PadRight), channels);
        Convolution operation = random.Next(5) switch
        {
            0 => new Conv(filters, taps),
            1 => new LegoConv(filters, taps, fragments, random.Next(1, filters + 1)),
            _ => new BinaryConv(filters, taps),
        };

        var graph = new Graph([new(new Input(input.Time, channels), []), new(operation, [0]), new(new MeanOverTime(), [1])]);
        Weights weights = RandomWeights.For(graph, random)[1];
        var layer = new ConvLayer(operation, weights, Filled(input), Activations.Create(graph.Shapes[1]), random.Next(2) == 0 ? Filled(graph.Shapes[1]) : null, random.Next(2) == 0);

        // A value exactly on its threshold counts as +1.
        weights.Threshold.CopyTo(layer.Input.Row(0));
        return layer;

        int Pick(int[] choices) => choices[random.Next(choices.Length)];

        // The slack is filled too: what lies past the end must not matter.
        Activations Filled(Shape shape) => new(AlignedArray<float>.From(RandomWeights.Uniform(random, shape.Length + Activations.Slack, 2), shape.Length + Activations.Slack), shape);
    }
}

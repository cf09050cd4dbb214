using System.Runtime.Intrinsics.X86;
using CsCheck;
using EdgeHar.Runtime.Graphs;
using EdgeHar.Runtime.Kernels;
using EdgeHar.Runtime.Kernels.Common;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Native;

namespace EdgeHar.Tests.Runtime;

public class KernelTests
{
    private static readonly KernelSet[] Testable = Avx2.IsSupported && Fma.IsSupported
        ? [.. KernelSet.Runnable.Append(KernelSet.Avx512()).DistinctBy(set => set.Name)]
        : [.. KernelSet.Runnable];

    public static TheoryData<string> Sets => [.. Testable.Select(set => set.Name)];

    [Theory]
    [MemberData(nameof(Sets))]
    public void Fast_kernels_give_the_same_floats_as_the_reference(string name) => AssertMatchesReference(name, LayerCase.Any, cases: 400);

    [Theory]
    [MemberData(nameof(Sets))]
    public void Fast_kernels_match_the_reference_on_many_more_layers(string name)
    {
        Needs.Time();
        AssertMatchesReference(name, LayerCase.Any, cases: 1500);
    }

    [Theory]
    [MemberData(nameof(Sets))]
    public void Long_layers_hold_across_blocks_of_rows_with_filters_that_overhang(string name)
    {
        Gen<LayerCase> longLayers =
            from filters in Gen.Int[1, 130]
            from time in Gen.Int[60, 200]
            from stride in Gen.Int[1, 2]
            select new LayerCase(new BinaryConv(filters, Taps.Same(3, stride)), new Shape(time, 5), Seed: time);
        AssertMatchesReference(name, longLayers, cases: 60);
    }

    [Theory]
    [MemberData(nameof(Sets))]
    public void Streams_give_the_same_integers_as_the_reference(string name)
    {
        var scratch = new Scratch();
        Gen.Int.Check(cases: 40, seed => Assert.False(KernelCheck.Differs(Set(name), RandomLayers.Stream(new Random(seed)), scratch)));
    }

    [Theory]
    [MemberData(nameof(Sets))]
    public void An_lstm_of_any_size_matches_its_definition(string name) =>
        Gen.Int.Check(cases: 60, seed => Assert.Null(KernelCheck.LstmDifference(Set(name), new Random(seed), new Scratch())));

    /// <summary>Each value is near the float layer's, or has saturated on the same side. A wrap would change sides.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(1e3)]
    [InlineData(1e12)]
    public void The_stream_follows_the_floats_and_saturates(float size) => Assert.All(Testable, kernels =>
    {
        const float Steps = 512;
        ConvLayer plain = RandomLayers.Around(new BinaryConv(64, Taps.Same(5)), new Shape(24, 64), new Random(1));
        plain = plain with { Shortcut = plain.Input, Relu = false };
        for (int at = 0; at < plain.Input.Length; at++)
            plain.Input.Span[at] = size * MathF.Round(Steps * plain.Input.Span[at]) / Steps;
        new ReferenceConv(plain).Run();
        float[] expected = [.. plain.Output.Span.ToArray().Select(value => Math.Clamp(Steps * value, short.MinValue, short.MaxValue))];

        var entry = Activations.Create(plain.Input.Shape);
        ConvLayer streamed = plain with { Shortcut = entry, Stream = new StreamStage(Steps, Pools: false) { Entry = entry } };
        kernels.PrepareStream([streamed], new Scratch())[0].Run();

        // A shortcut that has saturated is pulled back by the layer's own value.
        for (int at = 0; at < expected.Length; at++)
            Assert.Equal(expected[at], streamed.Output.Shorts[at], tolerance: Math.Abs(entry.Shorts[at] / 32767) == 1 ? 8 * Steps : 3);
    });

    [Theory]
    [InlineData(1, true)]
    [InlineData(100, false)]
    [InlineData(0, false)]
    public void A_model_streams_only_if_the_range_that_it_stores_fits(float factor, bool streams)
    {
        Model shipped = ModelFile.Load(Needs.InRepository("models/activity.ehar"));
        Weights[] weights = [.. shipped.Weights.Select(each => each with { Range = (factor * each.Range.Low, factor * each.Range.High) })];
        using var classifier = new NativeClassifier(shipped with { Weights = weights });
        Assert.Equal(streams, classifier.Steps.Any(step => step.Name == "ToFloats"));
    }

    [Fact]
    public void A_fall_model_keeps_to_floats()
    {
        using var classifier = new NativeClassifier(ModelFile.Load(Needs.InRepository("models/fall.ehar")));
        Assert.DoesNotContain(classifier.Steps, step => step.Name == "ToFloats");
    }

    [Fact]
    public void Pools_of_any_width_give_the_plain_maximum_and_mean() =>
        Gen.Select(Gen.Int[1, 70], Gen.Int[1, 4], Gen.Int[1, 5]).Check(cases: 200, sizes =>
        {
            (int channels, int size, int rows) = sizes;
            var input = Activations.Create(new Shape(size * rows, channels));
            float[] values = RandomWeights.Uniform(new Random(channels), input.Shape.Length, 2);
            values.CopyTo(input.Span);
            var pooled = Activations.Create(new Shape(rows, channels));
            var mean = Activations.Create(new Shape(1, channels));

            RowKernels.MaxPool(input, size, pooled);
            RowKernels.Mean(input, mean);

            for (int channel = 0; channel < channels; channel++)
            {
                float[] column = [.. values.Where((_, at) => at % channels == channel)];
                IEnumerable<float> maxima = Enumerable.Range(0, rows).Select(row => pooled.Row(row)[channel]);
                Assert.Equal(column.Chunk(size).Select(chunk => chunk.Max()), maxima);
                Assert.Equal(column.Average(), mean.Span[channel], 1e-5);
            }
        });

    [Fact]
    public void The_check_notices_a_kernel_that_is_one_bit_off()
    {
        var faulty = new KernelSet(
            "faulty",
            binary: (layer, _, _) => new ReferenceConv(WithFirstSignFlipped(layer)),
            floats: (layer, _) => new ReferenceConv(layer));
        Assert.Contains("BinaryConv", KernelCheck.FindDifference(faulty, layers: 20));
    }

    [Theory]
    [MemberData(nameof(Sets))]
    public void Counters_hold_when_every_weight_of_the_deepest_filter_mismatches(string name)
    {
        const int Size = 255;
        const int Channels = 257;
        const int Filters = 64;

        // Every weight is +1, and every input is under its threshold.
        var weights = new Weights
        {
            Signs = new byte[Filters * Size * Channels / 8],
            Threshold = [.. Enumerable.Repeat(1f, Channels)],
            Scale = [.. Enumerable.Repeat(1f, Filters)],
            Bias = new float[Filters],
        };
        var operation = new BinaryConv(Filters, new Taps(Size, 1, 0, 0));
        var input = Activations.Create(new Shape(Size + 3, Channels));
        var output = Activations.Create(new Shape(4, Filters));
        var layer = new ConvLayer(operation, weights, input, output, Shortcut: null, Relu: false);

        Set(name).Prepare(layer, new Scratch()).Run();

        Assert.All(output.Span.ToArray(), value => Assert.Equal(-Convolution.MaxDepth, value));
    }

    [Fact]
    public void The_reference_matches_plain_double_arithmetic() => LayerCase.Any.Check(cases: 150, layerCase =>
    {
        ConvLayer layer = layerCase.Build();
        var plain = new PlainConvolution(layer);

        new ReferenceConv(layer).Run();

        for (int time = 0; time < layer.Output.Shape.Time; time++)
        {
            for (int filter = 0; filter < layer.Operation.Filters; filter++)
                Assert.Equal(plain.Output(time, filter), layer.Output.Row(time)[filter], 1e-4);
        }
    });

    private static void AssertMatchesReference(string name, Gen<LayerCase> layers, int cases)
    {
        // Shared, as it is by a model's layers: what one leaves in it must not matter to the next.
        var scratch = new Scratch();
        layers.Check(cases, layer => Assert.False(KernelCheck.Differs(Set(name), layer.Build(), scratch)));
    }

    private static KernelSet Set(string name) => Testable.Single(set => set.Name == name);

    private static ConvLayer WithFirstSignFlipped(ConvLayer layer)
    {
        byte[] signs = [.. layer.Weights.Signs];
        signs[0] ^= 1;
        return layer with { Weights = layer.Weights with { Signs = signs } };
    }
}

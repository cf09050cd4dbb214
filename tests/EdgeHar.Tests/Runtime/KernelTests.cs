using EdgeHar.Runtime.Graphs;
using EdgeHar.Runtime.Kernels;

namespace EdgeHar.Tests.Runtime;

public class KernelTests
{
    public static TheoryData<string> Sets => [.. KernelSet.Runnable.Select(set => set.Name)];

    [Theory]
    [MemberData(nameof(Sets))]
    public void Fast_kernels_give_the_same_floats_as_the_reference(string name) => Assert.Null(KernelCheck.FindDifference(Set(name), layers: 1500, seed: 7));

    [Fact]
    public void The_check_notices_a_kernel_that_is_one_bit_off()
    {
        var faulty = new KernelSet(
            "faulty",
            (layer, _) => new ReferenceConv(layer with { Weights = layer.Weights with { Signs = [(byte)(layer.Weights.Signs[0] ^ 1), .. layer.Weights.Signs[1..]] } }),
            (layer, _) => new ReferenceConv(layer));
        Assert.Contains("BinaryConv", KernelCheck.FindDifference(faulty, layers: 20));
    }

    [Theory]
    [MemberData(nameof(Sets))]
    public void Counters_hold_when_every_weight_of_the_deepest_filter_mismatches(string name)
    {
        const int Size = 255, Channels = 257;
        var weights = new Weights { Signs = new byte[8 * Size * Channels], Threshold = [.. Enumerable.Repeat(1f, Channels)], Scale = [.. Enumerable.Repeat(1f, 64)], Bias = new float[64] };
        var layer = new ConvLayer(new BinaryConv(64, new Taps(Size, 1, 0, 0)), weights, Activations.Create(new(Size + 3, Channels)), Activations.Create(new(4, 64)), null, false);
        Set(name).Prepare(layer, new Scratch()).Run();
        Assert.All(layer.Output.Span.ToArray(), value => Assert.Equal(-Convolution.MaxDepth, value));
    }

    [Fact]
    public void The_reference_matches_plain_double_arithmetic()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 150; trial++)
        {
            ConvLayer layer = KernelCheck.RandomLayer(random);
            new ReferenceConv(layer).Run();
            int time = random.Next(layer.Output.Shape.Time), filter = random.Next(layer.Operation.Filters), channels = layer.Input.Shape.Channels;
            double sum = 0;
            for (int at = 0; at < layer.Depth; at++)
            {
                int tap = at / channels, channel = at % channels, row = (time * layer.Taps.Stride) + tap - layer.Taps.PadLeft;
                double? x = row >= 0 && row < layer.Input.Shape.Time ? layer.Input.Row(row)[channel] : null;
                sum += layer.Operation switch
                {
                    BinaryConv => (x < layer.Weights.Threshold[channel] ? -1 : 1) * (layer.Weights.IsNegative((filter * layer.Depth) + at) ? -1 : 1),
                    LegoConv { Fragments: var o } => (x ?? 0) * layer.Weights.Kernel[(((layer.Weights.Picks[(filter * o) + (channel / (channels / o))] * layer.Taps.Size) + tap) * (channels / o)) + (channel % (channels / o))],
                    _ => (x ?? 0) * layer.Weights.Kernel[(filter * layer.Depth) + at],
                };
            }

            double expected = (sum * (layer.Operation is Conv ? 1 : layer.Weights.Scale[filter])) + layer.Weights.Bias[filter] + (layer.Shortcut?.Row(time)[filter] ?? 0);
            Assert.Equal(layer.Relu ? Math.Max(0, expected) : expected, layer.Output.Row(time)[filter], 1e-4);
        }
    }

    [Theory]
    [InlineData("DOTNET_EnableHWIntrinsic", "scalar")]
    [InlineData("DOTNET_EnableAVX512", "avx2")]
    public async Task The_program_falls_back_when_instructions_are_missing(string switchedOff, string kernel)
    {
        Assert.SkipWhen(kernel == "avx2" && !System.Runtime.Intrinsics.X86.Avx2.IsSupported, "Needs a processor with AVX2.");
        using Child child = Child.Daemon(["bench", "--verify"], (switchedOff, "0"));
        Assert.StartsWith($"The {kernel} kernels agree", (await child.Ended()).Succeeded().Output);
    }

    private static KernelSet Set(string name) => KernelSet.Runnable.Single(set => set.Name == name);
}

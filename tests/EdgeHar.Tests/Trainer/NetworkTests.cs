using EdgeHar.Runtime;
using EdgeHar.Runtime.Graphs;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Native;
using EdgeHar.Trainer.Architectures;
using EdgeHar.Trainer.Export;
using EdgeHar.Trainer.Networks;
using EdgeHar.Trainer.Training;
using static TorchSharp.torch;

namespace EdgeHar.Tests.Trainer;

[Collection(Needs.Torch)]
public sealed class NetworkTests : IDisposable
{
    private const int Windows = 24, Classes = 5;

    private static readonly Shape Input = new(67, 5);

    private static readonly ArchitectureOptions[] Variants =
    [
        .. Quick.Select(name => new ArchitectureOptions(name) { Width = 12 }),
        .. Quick
            .Where(name => !name.Contains("lego"))
            .Select(name => new ArchitectureOptions(name) { Width = 12, Binary = true }),
        new("lego") { Width = 12, Fragments = 4, BrickRatio = 0.25 },
        new("resnet") { Width = 12, Order = ActivationOrder.ReluFirst, Bottleneck = true },
        new("resnet") { Width = 12, Order = ActivationOrder.PreActivation, Blocks = 2 },
        new("arn") { Width = 4, Narrow = 0 },
        new("arn") { Width = 4, WideRatio = 0.5 },
        new("resnet") { Width = 4, Flatten = true, Plain = true },
        new("resnet") { Width = 4, ShareFilters = true },
        new("shared-lego") { Width = 4, Layout = CnnLayout.Pamap2 },
    ];

    private readonly TempFolder _folder = new();

    public NetworkTests()
    {
        set_num_threads(1);
        manual_seed(1);
    }

    public static TheoryData<int> VariantNumbers => [.. Enumerable.Range(0, Variants.Length)];

    /// <summary>ResNet-64 is ResNet-16 with more blocks, and four times as slow.</summary>
    private static IEnumerable<string> Quick => Architecture.Names.Except(["resnet64"]);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(VariantNumbers))]
    public void Torch_the_saved_model_its_onnx_export_and_a_network_started_from_it_all_agree(int variant)
    {
        using var scope = NewDisposeScope();
        Model shell = Architecture.Untrained(Variants[variant], Input, Classes, seed: 1);
        using Network network = new(shell.Graph, stochastic: true), adopted = new(shell.Graph);
        Tensor windows = randn(Windows, Input.Time, Input.Channels) + randn(Windows, 1, Input.Channels);

        // A few steps move every weight and running statistic off its starting value.
        using var optimizer = optim.Adam(network.parameters().Where(parameter => parameter.requires_grad), 0.02);
        for (int step = 0; step < 12; step++, optimizer.step(), optimizer.zero_grad())
            nn.functional.cross_entropy(network.call(windows), arange(Windows) % Classes).backward();

        // Statistics that lag behind the weights would blow up a deep network's ranges, and int8's error with them.
        for (int pass = 0; pass < 40; pass++)
            network.call(windows).Dispose();

        Model model = ModelFile.Read(ModelFile.Write(shell with { Weights = network.Export(windows) }));
        adopted.Adopt(model.Weights, randn_like(windows) * 2);
        float[] expected = [.. network.call(windows).softmax(1).data<float>()];
        using Classifier onnx = Classifier.Load(_folder.Write("model.onnx", OnnxExporter.Export(model)));
        float[] native = Run(new NativeClassifier(model), windows);
        float[] restarted = [.. adopted.call(windows).softmax(1).data<float>()];
        foreach (float[] actual in (float[][])[native, Run(onnx, windows), restarted])
        {
            // Rounding may tip an activation across its threshold, which moves that one window.
            IEnumerable<float[]> errors = expected.Zip(actual, (a, b) => Math.Abs(a - b)).Chunk(Classes);
            int differing = errors.Count(window => window.Max() > 1e-3);
            Assert.InRange(differing, 0, Variants[variant].Binary ? 2 : 0);
        }

        if (Variants[variant].Binary)
            return;
        using Classifier int8 = Classifier.Load(_folder.Write("int8.onnx", OnnxExporter.Export(model, int8: true)));
        Assert.InRange(expected.Zip(Run(int8, windows), (a, b) => Math.Abs(a - b)).Average(), 1e-7, 0.03);
    }

    [Theory]
    [InlineData("resnet")]
    [InlineData("ror")]
    [InlineData("lego")]
    public void A_local_loss_reaches_its_own_block_and_no_other(string name)
    {
        using var scope = NewDisposeScope();
        Graph graph = Architecture.Build(new(name) { Width = 4 }, Input, Classes);
        using var network = new Network(graph);
        int start = 0;
        Tensor logits = network.ForwardLocally(randn(Windows, Input.Time, Input.Channels), (end, output) =>
        {
            output.square().mean().backward();
            AssertGradientsOnlyIn(start, start = end);
        });
        logits.square().mean().backward();
        AssertGradientsOnlyIn(start, graph.Count);

        void AssertGradientsOnlyIn(int after, int last)
        {
            Assert.All(network.Layers, layer =>
            {
                bool reached = layer.Value.parameters().All(each => each.grad?.abs().sum().item<float>() > 0);
                Assert.Equal(layer.Key > after && layer.Key <= last, reached);
            });
            network.zero_grad();
        }
    }

    [Fact]
    public void The_losses_have_their_hand_computed_values()
    {
        using var scope = NewDisposeScope();
        // Centred one-hot rows of three classes have cosine 1 with their own class and −1/2 with another.
        Tensor cosines = LocalLoss.AdjustedCosines(tensor(new float[,] { { 1, 0, 0 }, { 0, 0, 1 } }));
        Assert.Equal([1, -0.5f, -0.5f, 1], cosines.data<float>(), (a, b) => Math.Abs(a - b) < 1e-5);

        // At T = 2 the teacher's 0.9 and 0.1 soften to 3/4 and 1/4, and the student's logits 2 ln 4 and 0 to 4/5 and 1/5.
        Tensor student = tensor(new float[,] { { 2 * MathF.Log(4), 0 } });
        Tensor teacher = tensor(new float[,] { { 0.9f, 0.1f } });
        Tensor loss = Learner.Distillation(student, teacher, temperature: 2);
        Assert.Equal(-4 * ((0.75 * Math.Log(0.8)) + (0.25 * Math.Log(0.2))), loss.item<float>(), 1e-5);
    }

    private static float[] Run(Classifier classifier, Tensor windows)
    {
        float[] Classify(float[] window)
        {
            float[] probabilities = new float[Classes];
            classifier.Classify(window, probabilities);
            return probabilities;
        }

        return [.. windows.data<float>().Chunk(Input.Length).SelectMany(Classify)];
    }
}

using EdgeHar.Runtime;
using EdgeHar.Trainer.Data;
using static TorchSharp.torch;

namespace EdgeHar.Trainer.Training;

/// <summary>Normalised windows, their labels, and what a teacher makes of the same windows.</summary>
internal sealed record Batch(Tensor Windows, Tensor Labels, Tensor? TeacherProbabilities);

/// <summary>Turns examples into tensors.</summary>
internal sealed class Batches(Problem problem, Device device)
{
    private readonly WindowCutter _cutter = problem.NewCutter();
    private readonly Dictionary<string, long> _labels = problem.Manifest.Labels.Index().ToDictionary(label => label.Item, label => (long)label.Index);

    public Batch AsRecorded(IReadOnlyList<Example> examples) => Augmented(examples, Augmentation.None, new Random(0), null);

    public Batch Augmented(IReadOnlyList<Example> examples, Augmentation augmentation, Random random, Classifier? teacher)
    {
        int length = _cutter.Length, classes = _labels.Count;
        float[] windows = new float[examples.Count * length], taught = new float[examples.Count * classes];
        for (int i = 0; i < examples.Count; i++)
        {
            _cutter.CutAugmented(examples[i], augmentation, random, windows.AsSpan(i * length, length));
            teacher?.Classify(windows.AsSpan(i * length, length), taught.AsSpan(i * classes, classes));
        }

        Tensor raw = tensor(windows).reshape(examples.Count, problem.Manifest.Window, -1);
        return new Batch(
            ((raw - tensor(problem.Manifest.Mean!.ToArray())) * tensor(problem.Manifest.Deviation!.Select(deviation => 1 / deviation).ToArray())).to(device),
            tensor(examples.Select(example => _labels.GetValueOrDefault(example.Label, -1)).ToArray(), device: device),
            teacher is null ? null : tensor(taught, device: device).reshape(-1, classes));
    }
}

using EdgeHar.Runtime;
using EdgeHar.Trainer.Data;
using EdgeHar.Trainer.Tasks;
using EdgeHar.Trainer.Windows;
using static TorchSharp.torch;

namespace EdgeHar.Trainer.Training;

/// <summary>Normalised windows, their labels, and what a teacher makes of the same windows.</summary>
internal sealed record Batch(Tensor Windows, Tensor Labels, Tensor? TeacherProbabilities)
{
    /// <summary>In years, for a task that estimates them.</summary>
    public Tensor? Ages { get; init; }
}

/// <summary>
/// Turns examples into tensors, on the training thread. TorchSharp 0.107 lets a scalar be finalised while libtorch
/// still reads it, so no other thread may allocate, and so start a collection, during a step.
/// </summary>
internal sealed class Batches(Problem problem, Device device)
{
    private const long UnknownLabel = -1;

    private readonly WindowCutter _cutter = problem.NewCutter();
    private readonly float[] _mean = [.. problem.Manifest.Mean ?? [0]];
    private readonly float[] _gain = [.. (problem.Manifest.Deviation ?? [1]).Select(deviation => 1 / deviation)];
    private readonly Dictionary<string, long> _labels =
        problem.Manifest.Labels.Index().ToDictionary(label => label.Item, label => (long)label.Index);

    public Batch AsRecorded(IReadOnlyList<Example> examples) =>
        Augmented(examples, Augmentation.None, new Random(0), null);

    public Batch Augmented(
        IReadOnlyList<Example> examples, Augmentation augmentation, Random random, Classifier? teacher)
    {
        int length = _cutter.Length;
        int classes = _labels.Count;
        float[] windows = new float[examples.Count * length];
        float[] taught = new float[examples.Count * classes];
        for (int index = 0; index < examples.Count; index++)
        {
            Span<float> window = windows.AsSpan(index * length, length);
            _cutter.CutAugmented(examples[index], augmentation, random, window);
            teacher?.Classify(window, taught.AsSpan(index * classes, classes));
        }

        long[] labels = [.. examples.Select(example => _labels.GetValueOrDefault(example.Label, UnknownLabel))];
        Tensor raw = tensor(windows).reshape(examples.Count, problem.Manifest.Window, -1);
        Tensor normalised = (raw - tensor(_mean)) * tensor(_gain);
        Tensor? teacherProbabilities = teacher is null ? null : tensor(taught, device: device).reshape(-1, classes);
        return new Batch(normalised.to(device), tensor(labels, device: device), teacherProbabilities)
        {
            Ages = problem.Task is AgeAndSexTask ? tensor(AgeAndSexTask.Ages(examples), device: device) : null,
        };
    }
}

using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Windows;
using EdgeHar.Trainer.Architectures;
using EdgeHar.Trainer.Data;
using EdgeHar.Trainer.Windows;

namespace EdgeHar.Trainer.Tasks;

/// <summary>
/// Another task, learned from a few minutes of one person on top of <paramref name="source"/>, which must not forget
/// what they did not record.
/// </summary>
internal sealed class FineTuningTask(LearningTask basis, Model source) : LearningTask
{
    // The owner's own classes get two thirds of an epoch.
    private const int RecordedWindows = 800;
    private const int RehearsedWindows = 400;

    public override ModelTask Kind => basis.Kind;

    /// <summary>An owner's labels add to the model's rather than replace them.</summary>
    public override IReadOnlyList<string> Labels => basis.Labels is [] ? source.Manifest.Labels : basis.Labels;

    public override double? RateHz => basis.RateHz;

    public override Augmentation Augmentation => basis.Augmentation;

    /// <summary>One person's few activities are too narrow a sample to normalise by.</summary>
    public override bool LearnsStatistics => false;

    public override IReadOnlyList<string> Channels(Dataset data, Architecture architecture) =>
        basis.Channels(data, architecture);

    public override int Window(Dataset data, Architecture architecture) => basis.Window(data, architecture);

    public override int Hop(Dataset data, int window) => basis.Hop(data, window);

    public override Dataset Prepare(Dataset data) => basis.Prepare(data);

    public override Split Divide(Dataset data, Framing framing, SplitOptions options) =>
        basis.Divide(data, framing, options);

    public override void CheckTrainingSide(IReadOnlyList<Example> training) => basis.CheckTrainingSide(training);

    /// <summary>
    /// Repeats each class to the same size, and stands model-labelled windows in for those not recorded.
    /// </summary>
    public override IReadOnlyList<Example> Epoch(
        IReadOnlyList<Example> training, ModelManifest manifest, Dataset data, Random random, TextWriter log)
    {
        WarnOfWhatIsLacking(training, manifest, log);
        IEnumerable<Example> rehearsed = Rehearsal.Of(source, training, manifest, data, random);
        return [.. Balanced(training, RecordedWindows), .. Balanced(rehearsed, RehearsedWindows)];
    }

    private static IEnumerable<Example> Balanced(IEnumerable<Example> examples, int windows)
    {
        Example[][] classes = [.. examples.GroupBy(example => example.Label, (_, group) => group.ToArray())];
        foreach (Example[] ofClass in classes)
        {
            int count = Math.Max(windows / classes.Length, ofClass.Length);
            for (int index = 0; index < count; index++)
                yield return ofClass[index % ofClass.Length];
        }
    }

    private static void WarnOfWhatIsLacking(IReadOnlyList<Example> training, ModelManifest manifest, TextWriter log)
    {
        string[] missing = [.. manifest.Labels.Except(training.Select(example => example.Label))];
        if (missing.Length > 0)
        {
            log.WriteLine(
                $"The recordings have no {string.Join(", ", missing)}. The model keeps these classes, "
                + "but may get worse at them; record a minute of each that matters.");
        }

        bool lacksUpright = training.Any(example => example.Recording is ImuRecording { Upright: null });
        if (lacksUpright && manifest.Channels.Contains(ImuChannels.Tilt))
        {
            log.WriteLine(
                "Upright is not known for some recordings, so their posture cannot be learned. "
                + "Record some standing or walking, or give --upright.");
        }
    }
}

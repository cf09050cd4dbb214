using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Windows;
using EdgeHar.Trainer.Architectures;
using EdgeHar.Trainer.Data;
using EdgeHar.Trainer.Scoring;
using EdgeHar.Trainer.Windows;

namespace EdgeHar.Trainer.Tasks;

/// <summary>Falls, on any mount, from the accelerometer alone.</summary>
internal sealed class FallTask(Augmentation augmentation = Augmentation.Sensors) : LearningTask
{
    public override ModelTask Kind => ModelTask.Fall;

    public override IReadOnlyList<string> Labels { get; } = [ActivityNames.NoFall, ModelManifest.FallLabel];

    public override double? RateHz => 50;

    public override Augmentation Augmentation => augmentation;

    public override IReadOnlyList<string> Channels(Dataset data, Architecture architecture) =>
        [.. JoltChannels.Known.Keys, "missing"];

    /// <summary>6 s: four before the jolt, and two after.</summary>
    public override int Window(Dataset data, Architecture architecture) => 300;

    /// <summary>1 s. The device asks about each jolt and ignores this; <c>bench</c> times that much.</summary>
    public override int Hop(Dataset data, int window) => Math.Min(window, (int)data.RateHz);

    public override IEnumerable<Example> Examples(Dataset data, Framing framing)
    {
        int surplus = data.Surplus.GetValueOrDefault(ActivityNames.NoFall, 1);
        return data.ImuRecordings.SelectMany(trial => FallExamples.From(trial, framing.Window, surplus));
    }

    public override Split Divide(Dataset data, Framing framing, SplitOptions options)
    {
        Split split = options.KindFor(data) == SplitKind.Recordings
            ? Split.ByTrial(Examples(data, framing))
            : base.Divide(data, framing, options);
        return split with { Training = [.. split.Training.SelectMany(Repeated)] };

        IEnumerable<Example> Repeated(Example example) =>
            Enumerable.Repeat(example, FallExamples.Repeats(example, framing.Window));
    }

    public override void CheckTrainingSide(IReadOnlyList<Example> training)
    {
        if (!training.Any(example => example.Label == ModelManifest.FallLabel))
        {
            throw new InputException(
                "The training side has no falls, so the model would learn never to report one. Add --data sisfall:DIR.");
        }
    }

    public override Results WithSessions(
        Results results, IReadOnlyList<Session> sessions, IEnumerable<Segment> segments, ModelManifest manifest) =>
        results with { Falls = FallScores.Of(sessions) };
}

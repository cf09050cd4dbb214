using System.Numerics;
using EdgeHar.Runtime;
using EdgeHar.Runtime.Falls;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Monitoring;
using EdgeHar.Runtime.Signal;
using EdgeHar.Trainer.Data;
using EdgeHar.Trainer.Scoring;
using EdgeHar.Trainer.Tasks;
using EdgeHar.Trainer.Windows;

namespace EdgeHar.Trainer.Evaluating;

/// <summary>How the device is taken to have come by the upright direction.</summary>
internal enum UprightSource
{
    /// <summary>Given, from four seconds of the person standing; from walking where the data has no standing.</summary>
    Standing,
    Walking,
    Unknown,
}

/// <summary>
/// Scores a model on people it never saw, optionally as a worse or differently mounted sensor would have recorded them.
/// </summary>
internal sealed record Evaluation
{
    public bool Rotate { get; init; }

    public SensorFlaws Flaws { get; init; } = SensorFlaws.None;

    public Hole Hole { get; init; }

    /// <summary>If null, cut windows are given upright from standing, and whole sessions learn it.</summary>
    public UprightSource? Upright { get; init; }

    /// <summary>The device's setting. Of data from several places on the body, only that place's is scored.</summary>
    public WornAt WornAt { get; init; }

    public FallSensitivity Sensitivity { get; init; }

    /// <summary>The model for the device's other task, in place of the shipped one.</summary>
    public string? Partner { get; init; }

    /// <summary>Scores only windows of these labels, if any are given.</summary>
    public IReadOnlyList<string> Classes { get; init; } = [];

    public SplitKind Split { get; init; }

    /// <summary>Scores the validation people instead: the ones to choose settings on.</summary>
    public bool OnValidation { get; init; }

    public int Seed { get; init; } = 1;

    public TextWriter Log { get; init; } = TextWriter.Null;

    private bool ChangesSensor => Rotate || Flaws != SensorFlaws.None;

    public Results Run(Classifier classifier, Dataset data)
    {
        ModelManifest manifest = classifier.Manifest;
        var task = LearningTask.Of(manifest);
        CheckFit(manifest, task, data);
        if (Split == SplitKind.Subjects)
            data = Unseen(data.PreferablyWornAt(WornAt), manifest);

        Example[] examples = [.. Fair(task, data, manifest).Where(example => IsWanted(example.Label))];
        if (examples.Length == 0)
        {
            string among = Classes.Count > 0 ? " among --classes" : "";
            throw new InputException(
                $"The data has no window to score: none is {manifest.Window} samples long with a label{among}.");
        }

        data = Split == SplitKind.Subjects ? data : WhollyHeldBack(data, task, manifest);
        if (ChangesSensor)
            (data, examples) = new SensorSwap(Flaws, Rotate, Seed).Apply(data, examples, manifest.Window);

        WindowCutter cutter = examples[0].Recording is ImuRecording && manifest.Task == ModelTask.Activity
            ? new ImuCutter(manifest, data) { Upright = KnownUpright }
            : WindowCutter.For(manifest, data);
        var results = new Results(Scores.Of(classifier, cutter, examples));
        if (!data.ImuRecordings.Any())
            return results;

        IEnumerable<Segment> wanted = data.Segments.Where(segment => IsWanted(segment.Label));
        return task.WithSessions(results, Play(classifier, data), wanted, manifest);
    }

    private bool IsWanted(string label) => Classes.Count == 0 || Classes.Contains(label);

    private void CheckFit(ModelManifest manifest, LearningTask task, Dataset data)
    {
        if (Math.Abs(data.RateHz - manifest.RateHz) > 0.01)
        {
            throw new InputException(
                $"The model reads {manifest.RateHz:0.#} Hz, and this data is fixed at {data.RateHz:0.#} Hz. "
                + "Score it on the kind it was trained on.");
        }

        if (!data.IsImu && (ChangesSensor || task.NeedsOneImu))
        {
            throw new InputException(
                "Fall models, and rotating, clipping or slowing the sensor, need data from a single IMU, "
                + "such as hapt, sisfall or csv.");
        }
    }

    private Vector3? KnownUpright(ImuRecording recording) => Upright switch
    {
        UprightSource.Walking => recording.WalkingUpright,
        UprightSource.Unknown => null,
        _ => recording.Upright,
    };

    private Dataset Unseen(Dataset data, ModelManifest manifest)
    {
        HashSet<string> people = [.. data.Subjects];
        if (OnValidation)
        {
            people.IntersectWith(manifest.ValidationSubjects ?? []);
        }
        else
        {
            people.IntersectWith(data.TestSubjects ?? people);
            people.ExceptWith(manifest.SeenSubjects ?? []);
        }

        if (people.Count > 0)
            return data.OfSubjects(people);
        throw new InputException(
            $"This data has no {(OnValidation ? "validation" : "test")} subject that the model did not train on. "
            + "Score it on other people, or use the --split it was trained with.");
    }

    /// <summary>The split's test windows, less any that the model may have learned from.</summary>
    private IReadOnlyList<Example> Fair(LearningTask task, Dataset data, ModelManifest manifest)
    {
        if (Split == SplitKind.Subjects)
            return [.. task.Examples(data, manifest.Framing())];

        IReadOnlyList<Example> heldBack = Divide(task, data, manifest).Test;
        if (manifest.MayHaveHeldBack(data))
        {
            Log.WriteLine(
                "The model does not record what it held back. "
                + "The score is fair only with the split that it was trained with.");
            return heldBack;
        }

        IReadOnlyList<Example> fair = manifest.Unseen(heldBack);
        if (fair.Count > 0 || heldBack.Count == 0)
            return fair;
        throw new InputException(
            "The model was trained on these people, and did not hold back these windows of theirs. "
            + "Score it on other people, or with the data and the --split it was trained with.");
    }

    private Split Divide(LearningTask task, Dataset data, ModelManifest manifest)
    {
        var options = new SplitOptions { Kind = Split, Validation = 0 };
        return task.Divide(data.WithoutSlips(manifest.Window), manifest.Framing(), options);
    }

    /// <summary>Only a recording that gave training nothing may be played from end to end.</summary>
    private Dataset WhollyHeldBack(Dataset data, LearningTask task, ModelManifest manifest)
    {
        Split split = Divide(task, data, manifest);
        HashSet<Recording> whole = [.. Fair(task, data, manifest).Select(example => example.Recording)];
        whole.ExceptWith(split.Training.Select(example => example.Recording));
        return data.Of(whole.Contains);
    }

    private IReadOnlyList<Session> Play(Classifier classifier, Dataset data)
    {
        using var others = ModelSet.Load(Partner is null ? [] : [Partner]);
        ModelSet models = classifier.Manifest.Task == ModelTask.Fall
            ? others with { Fall = classifier }
            : others with { Activity = classifier };
        var sessions = new Sessions(models, new MonitorOptions { WornAt = WornAt, FallSensitivity = Sensitivity })
        {
            Hole = Hole,

            // Turning a recording turns its chip's own errors with it.
            KeepsCalibration = !Rotate,
            GivenUpright = Upright is UprightSource.Standing or UprightSource.Unknown ? KnownUpright : null,
        };
        return sessions.Play(data.ImuRecordings);
    }
}

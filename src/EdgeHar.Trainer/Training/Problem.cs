using System.Numerics;
using EdgeHar.Runtime.Models;
using EdgeHar.Sensors.Recordings;
using EdgeHar.Trainer.Architectures;
using EdgeHar.Trainer.Data;
using EdgeHar.Trainer.Readers;

namespace EdgeHar.Trainer.Training;

/// <summary>A recipe's data, split and labelled, with the manifest of the model that will learn it.</summary>
internal sealed record Problem(ModelManifest Manifest, IReadOnlyList<Dataset> Datasets, Split Split)
{
    private const string Transition = "transition";

    private static readonly string[] ActivityLabels = ["walking", "jogging", "upstairs", "downstairs", "sitting", "standing", "lying", Transition];
    private static readonly string[] Gait = ["a_vertical", "a_along", "a_across"], Turning = ["g_vertical", "g_along", "g_across", "g_level"];

    public WindowCutter NewCutter() => new(Manifest, Datasets[0]);

    /// <summary>A dataset's label in a model's words: a model with one class for all transitions takes each of them as that.</summary>
    public static string Translate(string label, IReadOnlyList<string> labels) =>
        !labels.Contains(label) && labels.Contains(Transition) && Hapt.Labels.Skip(6).Contains(label) ? Transition : label;

    public static Problem Load(Recipe recipe, ModelManifest? source, RecordingOptions recordings)
    {
        List<Dataset> datasets = [];
        foreach (string data in recipe.Data)
            datasets.Add(DatasetReader.Read(data, datasets.FirstOrDefault()?.RateHz ?? source?.RateHz ?? (recipe.Purpose == Purpose.Dataset ? null : Hapt.RateHz), recordings));
        foreach (ImuRecording recording in datasets.SelectMany(data => data.Recordings).OfType<ImuRecording>().Where(_ => recipe.Upright is not null))
            recording.StandingUpright = recording.WalkingUpright = new Vector3(recipe.Upright);
        return Create(recipe, source, datasets);
    }

    public static Problem Create(Recipe recipe, ModelManifest? source, IReadOnlyList<Dataset> datasets)
    {
        Dataset first = datasets[0];
        bool falls = recipe.Purpose == Purpose.Fall || source?.Task == ModelTask.Fall;
        if ((datasets.Count > 1 || falls || recipe.Purpose != Purpose.Dataset) && !datasets.All(data => data.IsImu))
            throw new InputException("Only data from a single IMU (hapt, sisfall, wisdm, wisdm2019, csv) can be combined or used with --task.");

        // A model that is adapted keeps its window and channels wherever the data can give them.
        ModelManifest? kept = first.IsImu && source?.Channels.All(Runtime.Windows.ImuChannels.Knows) == true ? source : null;
        int window = recipe.Window ?? kept?.Window ?? (falls ? FallExamples.Window : recipe.Architecture.Name == "arn" ? Math.Min(AsymmetricResNet.Window, first.Window) : first.Window);
        int hop = recipe.Hop ?? (falls ? FallExamples.Hop : Math.Max(1, window * first.Hop / first.Window));
        IReadOnlyList<string> channels = recipe.Channels ?? kept?.Channels ?? DefaultChannels(recipe, first, falls);

        IReadOnlyList<string> known = falls ? [FallExamples.NoFall, ModelManifest.FallLabel]
            : recipe.Purpose == Purpose.Activity ? ActivityLabels
            : source is not null && IsPersonal(recipe) ? source.Labels : [];
        Split split = Split.Join([.. datasets.Select(data => SplitOne(recipe, data, known, falls, window, hop))]);
        if (split.Training.Count < 2)
            throw new InputException($"The training side has no labelled stretch of {window / first.RateHz:0.0} s. Record for longer, or try another --split or --fold.");

        if (falls && !split.Training.Any(example => example.Label == ModelManifest.FallLabel))
            throw new InputException("The training side has no falls, so the model would learn never to report one. Add --data sisfall:DIR.");

        string[] labels = [.. known.Union(split.Training.Select(example => example.Label))];
        if (labels.Length < 2)
            throw new InputException($"The data has only the label '{labels[0]}'. Record at least one more, or start --from a model.");

        var manifest = new ModelManifest(labels, channels, first.RateHz, window, hop, falls ? ModelTask.Fall : ModelTask.Activity)
        {
            SeenSubjects = [.. split.Training.Concat(split.Validation).Select(example => example.Recording.Subject).Union(source?.SeenSubjects ?? []).Order(StringComparer.Ordinal)],
            ValidationSubjects = [.. split.Validation.Select(example => example.Recording.Subject).Except(split.Training.Select(example => example.Recording.Subject))],
        };
        manifest.Validate();
        return new Problem(WithNormalisation(manifest, new WindowCutter(manifest, first), split.Training, source), datasets, split);
    }

    /// <summary>True for an owner's own recordings, which add to a model's classes rather than replace them.</summary>
    public static bool IsPersonal(Recipe recipe) => recipe.Data.All(data => DatasetReader.KindOf(data) == "csv");

    /// <summary>The papers' networks read the sensor's own axes. <c>compact</c> keeps those for posture, and reads gait from channels that no mount changes.</summary>
    private static IReadOnlyList<string> DefaultChannels(Recipe recipe, Dataset data, bool falls) => recipe switch
    {
        _ when falls => FallExamples.Channels,
        { Purpose: Purpose.Activity } => [.. Gait, .. Turning, "tilt"],
        { Architecture.Name: "compact" } when data.IsImu => ["ax", "ay", "az", .. Gait, .. data.Channels.Contains("gx") ? Turning : []],
        _ => data.Channels,
    };

    private static Split SplitOne(Recipe recipe, Dataset data, IReadOnlyList<string> known, bool falls, int window, int hop)
    {
        bool own = data.Subjects.All(subject => subject.StartsWith("csv/", StringComparison.Ordinal));

        // In an owner's data, a stretch shorter than a window is a slip of the finger, not a transition.
        IEnumerable<Segment> segments = data.Segments.Where(segment => !own || segment.End - segment.Start >= window);
        data = data with { Segments = [.. segments.Select(segment => segment with { Label = Translate(segment.Label, known) })] };
        Example[] examples = [.. falls ? data.Recordings.Cast<ImuRecording>().SelectMany(trial => FallExamples.From(trial, window)) : Dataset.Windows(data.Segments, window, hop)];
        return (recipe.Split.Kind ?? (own && data.Subjects.Count() < SplitOptions.Folds ? SplitKind.Recordings : SplitKind.Subjects)) switch
        {
            SplitKind.Random => Split.AtRandom(examples, recipe.Split.Validation),
            SplitKind.Recordings when falls => Split.ByTrial(examples),
            SplitKind.Recordings => Split.ByRecording(data, window, hop),
            _ => Thin(Split.BySubject(data, examples, recipe.Split)),
        };

        // SisFall's 100 s walks would otherwise outweigh everything else that the activity model learns.
        Split Thin(Split split) => recipe.Purpose != Purpose.Activity || data.Segments.Any(segment => segment.Label is not ("walking" or "jogging")) ? split : split with
        {
            Training = [.. split.Training.GroupBy(example => example.Recording).SelectMany(trial => trial.Chunk(trial.First().Label == "walking" ? 3 : 5))
                .Select(chunk => chunk[0] with { Shifts = [.. chunk.SelectMany(example => example.Shifts)] })],
        };
    }

    /// <summary>Channels shared with the model started from keep its normalisation, on which its weights depend.</summary>
    private static ModelManifest WithNormalisation(ModelManifest manifest, WindowCutter cutter, IReadOnlyList<Example> examples, ModelManifest? source)
    {
        int channels = manifest.Channels.Count;
        double[] sums = new double[channels], squares = new double[channels];
        float[] window = new float[cutter.Length];
        foreach (Example example in examples)
        {
            cutter.Cut(example, window);
            for (int at = 0; at < window.Length; at++)
                (sums[at % channels], squares[at % channels]) = (sums[at % channels] + window[at], squares[at % channels] + ((double)window[at] * window[at]));
        }

        double count = (double)examples.Count * manifest.Window;
        (float Mean, float Deviation)[] statistics = [.. manifest.Channels.Select((name, channel) =>
        {
            if (source?.Channels.ToList().IndexOf(name) is >= 0 and int shared)
                return (source.Mean?[shared] ?? 0, source.Deviation?[shared] ?? 1);
            double mean = sums[channel] / count, variance = (squares[channel] / count) - (mean * mean);
            return ((float)mean, variance > 1e-10 ? (float)Math.Sqrt(variance) : 1);
        })];
        return manifest with { Mean = [.. statistics.Select(channel => channel.Mean)], Deviation = [.. statistics.Select(channel => channel.Deviation)] };
    }
}

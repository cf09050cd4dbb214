using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Native;
using EdgeHar.Runtime.Signal;
using EdgeHar.Runtime.Stillness;
using EdgeHar.Trainer.Data;
using EdgeHar.Trainer.Scoring;
using EdgeHar.Trainer.Terminal;
using EdgeHar.Trainer.Training;
using EdgeHar.Trainer.Windows;

namespace EdgeHar.Trainer.Teaching;

/// <summary>Shows what teaching did to a model's old activities, and what could not be checked.</summary>
/// <param name="source">The model before.</param>
/// <param name="problem">The owner's data.</param>
/// <param name="others">Any data of other people, to check on as well.</param>
internal sealed class ActivityCheck(Model source, Problem problem, Dataset? others)
{
    private const double MostLossOfOne = 0.2;
    private const double MostLossOfAll = 0.02;

    /// <summary>Of a new activity's windows: how many the old model may take for activities that the owner has not recorded.</summary>
    private const double MostUnrecordedShare = 1 / 3.0;

    /// <summary>An activity counts as lively if this share of its windows is.</summary>
    private const double LivelyShare = 0.9;

    /// <summary>The owner is not asked to record an activity that is this many times rarer than the commonest mistake.</summary>
    private const int TimesTooRare = 5;

    /// <summary>A few seconds that are held back can differ by this many windows by chance.</summary>
    private const int Noise = 2;

    private IReadOnlyList<string> OldLabels => source.Manifest.Labels;

    /// <summary>Returns what was lost, if that is more than is allowed, or what may be lost unseen.</summary>
    public string? Report(Model taught, TextWriter output)
    {
        List<Change> changes = [.. Compare("your held-back data", taught, problem.NewCutter(), problem.Split.Test)];

        // Windows that were taught can still show a loss.
        HashSet<string> unscored = [.. OldLabels.Except(changes.Select(each => each.Label))];
        Example[] taughtOnly = [.. problem.Split.Training.Where(example => unscored.Contains(example.Label))];
        changes.AddRange(Compare("your training data", taught, problem.NewCutter(), taughtOnly));
        if (others is not null)
        {
            Example[] examples = ExamplesOf(taught.Manifest.Labels, others);
            changes.AddRange(Compare("--check", taught, WindowCutter.For(source.Manifest, others), examples));
        }

        PlainTable table = new PlainTable().Left("class", "scored on").Right("windows", "right before", "right after");
        foreach (Change each in changes)
            table.AddRow(each.Label, each.Data, $"{each.Windows}", each.Share(each.Before), each.Share(each.After));
        output.WriteLine();
        table.WriteTo(output);
        Displacement[] displacements = [.. taught.Manifest.Labels.Except(OldLabels).Select(DisplacementBy)];
        foreach (Displacement each in displacements)
            output.WriteLine(each.Summary);

        string[] notChecked = [.. taught.Manifest.Labels.Intersect(OldLabels).Except(changes.Select(each => each.Label))];
        if (notChecked is not [])
            output.WriteLine($"Not checked: {string.Join(", ", notChecked)}. Record those that matter, or give other data with --check.");
        if (OldLabels.Except(taught.Manifest.Labels).ToArray() is [_, ..] dropped)
            output.WriteLine($"The model no longer has {string.Join(", ", dropped)}, since the data has none.");
        return LossAmong([.. changes.Where(each => OldLabels.Contains(each.Label))]) ?? UnseenLoss(displacements);
    }

    private static string? LossAmong(Change[] old)
    {
        IEnumerable<Change> totals = old.GroupBy(each => each.Data, (data, all) => new Change(
            "the old activities", data, all.Sum(each => each.Windows), all.Sum(each => each.Before), all.Sum(each => each.After)));
        Change? worst = Array.Find(old, each => each.Exceeds(MostLossOfOne)) ?? totals.FirstOrDefault(all => all.Exceeds(MostLossOfAll));
        return worst is null
            ? null
            : $"On {worst.Data}, {worst.Label} went from {worst.Share(worst.Before)} to {worst.Share(worst.After)}. "
                + $"One activity may lose {100 * MostLossOfOne:0} points, and all together {100 * MostLossOfAll:0}. "
                + "Record those activities too.";
    }

    private static Scores Score(Model model, WindowCutter cutter, IReadOnlyList<Example> examples)
    {
        using var classifier = new NativeClassifier(model);
        return Scores.Of(classifier, cutter, examples);
    }

    private Example[] ExamplesOf(IReadOnlyList<string> labels, Dataset data)
    {
        Dataset unseen = data.OfSubjects(data.TestSubjects ?? data.Subjects.ToHashSet());
        IEnumerable<Example> examples = source.Manifest.Framing().Cut(unseen.Segments);
        return [.. examples.Where(example => labels.Contains(ActivityNames.Translate(example.Label, labels)))];
    }

    /// <summary>Each model is judged by its own name for a window, since rowing may have been rightly called other.</summary>
    private IEnumerable<Change> Compare(string data, Model taught, WindowCutter cutter, IReadOnlyList<Example> examples)
    {
        Scores after = Score(taught, cutter, examples);
        var pairs = Score(source, cutter, examples).Predictions.Zip(after.Predictions);
        return pairs.GroupBy(pair => after.Labels[pair.Second.Truth], (label, all) => new Change(
            label,
            data,
            Windows: all.Count(),
            Before: OldLabels.Contains(label) ? all.Count(pair => pair.First.IsRight) : 0,
            After: all.Count(pair => pair.Second.IsRight)));
    }

    private Displacement DisplacementBy(string label)
    {
        Example[] windows = [.. problem.Split.Training.Where(example => example.Label == label)];
        IEnumerable<string> answers = problem.Score(source, windows).Predictions.Select(answer => OldLabels[answer.Guess]);
        var shares = answers.CountBy(answer => answer).Select(each => (each.Key, Share: (double)each.Value / windows.Length));
        int lively = windows.Count(IsLively);
        return new Displacement(label, [.. shares.OrderByDescending(each => each.Share)], IsLively: lively >= LivelyShare * windows.Length);
    }

    private bool IsLively(Example example) =>
        example.Recording is ImuRecording { Acceleration: var readings }
        && Vectors.Scatter([.. readings.Skip(example.Start).Take(source.Manifest.Window)]) > MovementDetector.LivelyScatterG;

    /// <summary>Someone's stepping can look just like their own stairs and unlike anyone else's, so only their recordings count.</summary>
    private string? UnseenLoss(Displacement[] displacements)
    {
        IEnumerable<Segment> ownChecks = others is { IsPersonal: true } ? others.Segments : [];
        HashSet<string> safe = [ActivityNames.Other, ActivityNames.Transition];
        safe.UnionWith(problem.Split.Training.Select(example => example.Label));
        safe.UnionWith(ownChecks.Select(segment => ActivityNames.Translate(segment.Label, OldLabels)));
        foreach (Displacement each in displacements)
        {
            // A posture is a rest, so it lies far from anything lively that the old model took for it.
            var unrecorded = each.OldAnswers.Where(answer => !safe.Contains(answer.Label))
                .Where(answer => !(each.IsLively && ActivityKinds.IsPosture(answer.Label)))
                .ToList();
            if (unrecorded.Sum(answer => answer.Share) <= MostUnrecordedShare)
                continue;

            double leastShare = unrecorded[0].Share / TimesTooRare;
            string names = string.Join(" and ", unrecorded.Where(answer => answer.Share >= leastShare).Select(answer => answer.Label));
            return $"'{each.Label}' looks like {names}, which may be lost unseen. Record 40 s of {names} too, and teach again.";
        }

        return null;
    }

    /// <summary>What the old model said for a new activity's windows, the commonest answer first.</summary>
    private sealed record Displacement(string Label, (string Label, double Share)[] OldAnswers, bool IsLively)
    {
        public string Summary =>
            $"'{Label}' displaces '{OldAnswers[0].Label}', which the old model said for {OldAnswers[0].Share:0%} of it.";
    }

    /// <summary>The windows of one label, and how many of them each model gets right.</summary>
    private sealed record Change(string Label, string Data, int Windows, int Before, int After)
    {
        public string Share(int right) => $"{(double)right / Windows:0.0%}";

        public bool Exceeds(double share) => Before - After > Math.Max(Noise, share * Windows);
    }
}

namespace EdgeHar.Trainer.Data;

internal enum SplitKind
{
    /// <summary>No person is on two sides.</summary>
    Subjects,

    /// <summary>A random fifth of the windows. Neighbours overlap, so this flatters; it is here to match papers.</summary>
    Random,

    /// <summary>The last recording of each label, or the end of its only one. For one person's own data.</summary>
    Recordings,
}

internal sealed record SplitOptions
{
    public const int Folds = 5;

    public SplitKind? Kind { get; init; }

    /// <summary>For data without customary test subjects: which fifth of the people is tested on, from 1; 0 for none.</summary>
    public int Fold { get; init; } = 1;

    /// <summary>The share of the training side kept for learning curves and calibration.</summary>
    public double Validation { get; init; } = 0.1;
}

internal sealed record Split(IReadOnlyList<Example> Training, IReadOnlyList<Example> Validation, IReadOnlyList<Example> Test)
{
    public static IReadOnlySet<string> TestSubjects(Dataset data, int fold) =>
        data.TestSubjects ?? data.Subjects.Where((_, index) => (index % SplitOptions.Folds) + 1 == fold).ToHashSet();

    /// <summary>The choice of people depends on the data alone, so that runs with different seeds compare.</summary>
    public static Split BySubject(Dataset data, IReadOnlyList<Example> examples, SplitOptions options)
    {
        IReadOnlySet<string> test = TestSubjects(data, options.Fold);
        string[] others = [.. data.Subjects.Where(subject => !test.Contains(subject))];
        int count = (int)Math.Round(others.Length * options.Validation);
        var validation = Enumerable.Range(0, count).Select(index => others[((2 * index) + 1) * others.Length / (2 * count)]).ToHashSet();
        ILookup<int, Example> sides = examples.ToLookup(example => test.Contains(example.Recording.Subject) ? 2 : validation.Contains(example.Recording.Subject) ? 1 : 0);
        return new Split([.. sides[0]], [.. sides[1]], [.. sides[2]]);
    }

    public static Split AtRandom(IEnumerable<Example> examples, double validation)
    {
        // A shifted training window could land exactly on a test window.
        Example[] shuffled = [.. examples.Select(example => example with { Shifts = [example.Start] })];
        new Random(0).Shuffle(shuffled);
        int test = shuffled.Length / 5, held = test + (int)((shuffled.Length - test) * validation);
        return new Split(shuffled[held..], shuffled[test..held], shuffled[..test]);
    }

    public static Split ByRecording(Dataset data, int window, int hop)
    {
        List<Segment> training = [], test = [];
        foreach (Segment[] segments in data.Segments.Where(segment => segment.End - segment.Start >= window).GroupBy(segment => segment.Label, (_, group) => group.ToArray()))
        {
            string[] names = [.. segments.Select(segment => segment.Recording.Name).Distinct()];
            var heldBack = names.TakeLast(names.Length > 1 ? Math.Max(1, names.Length / 4) : 0).ToHashSet();
            foreach (Segment segment in segments)
            {
                // The guard covers what a change of pace in training reaches past a window's end.
                int length = segment.End - segment.Start, cut = segment.End - Math.Max(window, length / 4), guard = window / 4;
                if (names.Length > 1 || length < 3 * window)
                {
                    (heldBack.Contains(segment.Recording.Name) ? test : training).Add(segment);
                    continue;
                }

                training.Add(segment with { End = cut - guard });
                test.Add(segment with { Start = cut });
            }
        }

        return new Split([.. Dataset.Windows(training, window, hop)], [], [.. Dataset.Windows(test, window, window)]);
    }

    /// <summary>Every fourth trial is held back whole.</summary>
    public static Split ByTrial(IEnumerable<Example> examples)
    {
        ILookup<bool, IGrouping<Recording, Example>> heldBack = examples.GroupBy(example => example.Recording).Index().ToLookup(trial => trial.Index % 4 == 3, trial => trial.Item);
        return new Split([.. heldBack[false].SelectMany(trial => trial)], [], [.. heldBack[true].SelectMany(trial => trial)]);
    }

    public static Split Join(IReadOnlyList<Split> splits) =>
        new([.. splits.SelectMany(split => split.Training)], [.. splits.SelectMany(split => split.Validation)], [.. splits.SelectMany(split => split.Test)]);
}

namespace EdgeHar.Trainer.Data;

internal enum SplitKind
{
    /// <summary>No person is on two sides.</summary>
    Subjects,

    /// <summary>A random fifth of the windows, as some papers use. Neighbouring windows overlap, so the score is too high.</summary>
    Random,

    /// <summary>The last quarter of each label's recordings, or the end of its only one. For one person's own data.</summary>
    Recordings,
}

internal sealed record SplitOptions
{
    public const int Folds = 5;

    [Flag("--split", "What is held back (default subjects; recordings for csv data of under five people)")]
    public SplitKind? Kind { get; init; }

    [Flag("--fold", "Data without fixed test subjects: the fifth of the people held back (default 1; 0 for none)", Min = 0, Max = Folds)]
    public int Fold { get; init; } = 1;

    [Flag("--validation", "Share of the training side kept for learning curves and calibration (default 0.1)", Min = 0, Max = 0.5)]
    public double Validation { get; init; } = 0.1;

    [Flag("--bridge", "With --split random: let a window shift towards the next, where both are trained on")]
    public bool Bridges { get; init; }

    public SplitKind KindFor(Dataset data)
    {
        bool tooFewPeople = data.IsPersonal && data.Subjects.Count() < Folds;
        return Kind ?? (tooFewPeople ? SplitKind.Recordings : SplitKind.Subjects);
    }
}

namespace EdgeHar.Trainer.Data;

internal enum SplitKind
{
    /// <summary>No person is on two sides.</summary>
    Subjects,

    /// <summary>
    /// A random fifth of the windows. Neighbours overlap, so this flatters; it is here to match papers.
    /// </summary>
    Random,

    /// <summary>The last recording of each label, or the end of its only one. For one person's own data.</summary>
    Recordings,
}

internal sealed record SplitOptions
{
    public const int Folds = 5;

    public SplitKind? Kind { get; init; }

    /// <summary>Without customary test subjects: which fifth of the people is tested on, from 1; 0 for none.</summary>
    public int Fold { get; init; } = 1;

    /// <summary>The share of the training side kept for learning curves and calibration.</summary>
    public double Validation { get; init; } = 0.1;

    /// <summary>In a random split, lets a training window move towards the next, if that is one too.</summary>
    public bool Bridges { get; init; }

    public SplitKind KindFor(Dataset data)
    {
        bool tooFewPeople = data.IsPersonal && data.Subjects.Count() < Folds;
        return Kind ?? (tooFewPeople ? SplitKind.Recordings : SplitKind.Subjects);
    }
}

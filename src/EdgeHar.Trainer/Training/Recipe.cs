using EdgeHar.Trainer.Architectures;
using EdgeHar.Trainer.Data;
using EdgeHar.Trainer.Networks;
using EdgeHar.Trainer.Windows;

namespace EdgeHar.Trainer.Training;

/// <summary>What a model is trained to be.</summary>
internal enum Purpose
{
    /// <summary>The dataset's own classes and channels.</summary>
    Dataset,

    /// <summary>The device's activities, on any mount.</summary>
    Activity,

    /// <summary>Falls, on any mount.</summary>
    Fall,

    /// <summary>A walker's sex and age, as in the born-again thesis's appendix.</summary>
    AgeAndSex,
}

/// <summary>
/// Everything that decides a training run. What is null follows from the data, the purpose or the model started from.
/// </summary>
internal sealed record Recipe(IReadOnlyList<string> Data, ArchitectureOptions Architecture)
{
    public Purpose Purpose { get; init; }

    public SplitOptions Split { get; init; } = new();

    public IReadOnlyList<string>? Channels { get; init; }

    /// <summary>X, Y and Z, in place of what each recording shows.</summary>
    public float[]? Upright { get; init; }

    public int? Window { get; init; }

    public int? Hop { get; init; }

    public Augmentation? Augmentation { get; init; }

    /// <summary>Gaussian noise on the input, in standard deviations of each channel.</summary>
    public double Jitter { get; init; }

    /// <summary>The share of the windows that are blended with another.</summary>
    public double Mixup { get; init; }

    /// <summary>Leaves the channels in their own units.</summary>
    public bool Unscaled { get; init; }

    public LossKind Loss { get; init; }

    /// <summary>The local losses' heads as published, in place of cheaper ones.</summary>
    public bool FullHeads { get; init; }

    /// <summary>The share of each block's output that is dropped in training.</summary>
    public double Dropout { get; init; }

    public double LabelSmoothing { get; init; } = 0.05;

    /// <summary>The labels' part of the loss, where a teacher or the age has the rest.</summary>
    public double? LabelShare { get; init; }

    /// <summary>GradNorm's α, if it is to learn that part.</summary>
    public double? GradNorm { get; init; }

    public bool Stochastic { get; init; }

    /// <summary>For the first half of the epochs, a binary network has real weights.</summary>
    public bool TwoStage { get; init; }

    public bool ClassWeights { get; init; }

    /// <summary>Class weights then fall on the labels' loss alone.</summary>
    public bool UnweightedTeacher { get; init; }

    public string? Teacher { get; init; }

    public double DistillationTemperature { get; init; } = 2;

    public int Generations { get; init; }

    /// <summary>Every generation starts from the same weights. Only the windows' order and variation differ.</summary>
    public bool SameStart { get; init; }

    public string? From { get; init; }

    /// <summary>For some of the data's channels, what the model started from calls them.</summary>
    public IReadOnlyDictionary<string, string>? ChannelMatches { get; init; }

    /// <summary>
    /// Each batch's own statistics shake a binary layer's thresholds, and with them a still posture's every sign.
    /// A last stage without that learns the function that will really run.
    /// </summary>
    public bool FixedNorms { get; init; }

    public int? Epochs { get; init; }

    public double? LearningRate { get; init; }

    public int BatchSize { get; init; } = 64;

    public int Seed { get; init; } = 1;
}

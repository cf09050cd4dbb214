namespace EdgeHar.Trainer.Architectures;

/// <summary>Where a residual block's ReLUs stand.</summary>
internal enum ActivationOrder
{
    /// <summary>conv, norm, ReLU, then the addition.</summary>
    BeforeAddition,

    /// <summary>ReLU, conv, norm.</summary>
    ReluFirst,

    /// <summary>norm, ReLU, conv.</summary>
    PreActivation,
}

internal sealed record ArchitectureOptions(string Name)
{
    public bool Binary { get; init; }

    /// <summary>Filters in the first layer; the rest scale with it.</summary>
    public int? Width { get; init; }

    /// <summary>The Lego paper's o.</summary>
    public int Fragments { get; init; } = 2;

    /// <summary>The Lego paper's m: bricks for each filter.</summary>
    public double BrickRatio { get; init; } = 0.5;

    public ActivationOrder Order { get; init; }

    public bool Bottleneck { get; init; }

    public int Blocks { get; init; } = 3;

    /// <summary>Samples that ARN's narrow path sees; 0 leaves the wide path alone.</summary>
    public int Narrow { get; init; } = 32;
}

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

/// <summary>The Lego paper's networks, by the dataset that each was made for.</summary>
internal enum CnnLayout
{
    /// <summary>Three layers.</summary>
    UciHar,

    /// <summary>Five layers.</summary>
    Pamap2,

    /// <summary>Five layers.</summary>
    Wisdm,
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

    public CnnLayout Layout { get; init; }

    public ActivationOrder Order { get; init; }

    public bool Bottleneck { get; init; }

    public int Blocks { get; init; } = 3;

    /// <summary>Every channel goes through the same filters.</summary>
    public bool ShareFilters { get; init; }

    /// <summary>The last layer reads every time step, not their mean.</summary>
    public bool Flatten { get; init; }

    /// <summary>Leaves out the shortcuts that the paper proposes, for a control of the same depth.</summary>
    public bool Plain { get; init; }

    /// <summary>The filters of ARN's wide path, for each of the narrow path's.</summary>
    public double WideRatio { get; init; } = 1;

    /// <summary>Samples that ARN's narrow path sees; 0 leaves the wide path alone.</summary>
    public int Narrow { get; init; } = 32;
}

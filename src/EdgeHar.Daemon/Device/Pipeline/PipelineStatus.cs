using System.Collections.Immutable;
using EdgeHar.Daemon.Common.Platform;
using EdgeHar.Runtime.Conditioning;

namespace EdgeHar.Daemon.Device.Pipeline;

/// <summary>What recognition last concluded. The pipeline replaces it whole, so any thread may read it.</summary>
/// <param name="Labels">Of the activity model.</param>
/// <param name="Kernel">That runs the activity model.</param>
/// <param name="Activity">As it is published.</param>
/// <param name="Window">The activity model's last answer.</param>
internal sealed record PipelineStatus(IReadOnlyList<string> Labels, string Kernel, ActivityChange Activity, WindowReport Window)
{
    private const int TimelineLength = 200;

    /// <summary>Of the models that run.</summary>
    public IReadOnlyList<string> ModelPaths { get; init; } = [];

    /// <summary>How many windows there have been since the start.</summary>
    public long Windows { get; init; }

    /// <summary>The latest changes of activity, oldest first.</summary>
    public ImmutableArray<ActivityChange> Timeline { get; init; } = [];

    /// <summary>True while gaps keep the models' windows from filling.</summary>
    public bool IsStarved { get; init; }

    public bool IsMountInDoubt { get; init; }

    public bool IsCalibrating { get; init; }

    /// <summary>What the last calibration did, in words. Null before the first has ended.</summary>
    public string? CalibrationText { get; init; }

    /// <summary>A fault that shows in the readings, although the chip answers.</summary>
    public SensorFault? Fault { get; init; }

    /// <summary>Whether the samples that come are too few or too wrong to show a fall or a posture.</summary>
    public bool IsUnusable => IsStarved || Fault?.HidesFalls == true;

    public bool? IsWorn { get; init; }

    public Stamp? LastMovement { get; init; }

    public PipelineStatus With(ActivityChange change) =>
        this with { Activity = change, Timeline = [.. Timeline.TakeLast(TimelineLength - 1), change] };

    public PipelineStatus WithoutPast(DateTimeOffset now)
    {
        ActivityChange present = Activity with { Since = now };
        return this with { Activity = present, Timeline = [present], LastMovement = null };
    }
}

namespace EdgeHar.Runtime.Stillness;

/// <summary>When a wearer who has not been seen to fall is asked whether they are all right.</summary>
internal sealed record StillnessRules
{
    /// <summary>The longest time without movement. Zero is no limit.</summary>
    public TimeSpan Limit { get; init; }

    /// <summary>How long someone may stay down after a cancelled fall or a near miss. Zero is no limit.</summary>
    public TimeSpan AskAgainAfter { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>Whether it is a time for sleep.</summary>
    public Func<bool> IsQuiet { get; init; } = () => false;

    /// <summary>Whether lying still is cause for concern at this moment.</summary>
    public bool MindsStillness => Limit > TimeSpan.Zero && !IsQuiet();
}

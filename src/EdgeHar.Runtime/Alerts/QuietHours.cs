namespace EdgeHar.Runtime.Alerts;

/// <summary>The times of day for sleep. Each span may pass midnight.</summary>
public sealed record QuietHours(IReadOnlyList<(TimeOnly From, TimeOnly Until)> Spans)
{
    /// <summary>From 22:00 to 08:00.</summary>
    public static QuietHours Night { get; } = new([(new TimeOnly(22, 0), new TimeOnly(8, 0))]);

    /// <summary>Whether both have the same spans.</summary>
    public bool Equals(QuietHours? other) => other is not null && Spans.SequenceEqual(other.Spans);

    /// <inheritdoc/>
    public override int GetHashCode() => Spans.Count;

    /// <summary>Whether this local time lies in one of the spans.</summary>
    public bool Cover(DateTimeOffset local)
    {
        var now = TimeOnly.FromDateTime(local.DateTime);
        return Spans.Any(span => now.IsBetween(span.From, span.Until));
    }
}

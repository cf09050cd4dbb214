namespace EdgeHar.Trainer.Data;

/// <summary>An unbroken run of evenly spaced samples from one person, who is named <c>kind/subject</c>.</summary>
internal abstract class Recording(string subject, string name)
{
    public string Subject => subject;

    public string Name => name;

    /// <summary>Null where the dataset does not say.</summary>
    public Person? Person { get; init; }

    public abstract int Length { get; }
}

/// <summary>Any channels, time-major, at the dataset's own rate.</summary>
internal sealed class TableRecording(string subject, string name, float[] values, int channels)
    : Recording(subject, name)
{
    public override int Length => values.Length / channels;

    public ReadOnlySpan<float> Row(int time) => values.AsSpan(time * channels, channels);
}

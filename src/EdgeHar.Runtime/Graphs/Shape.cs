namespace EdgeHar.Runtime.Graphs;

/// <summary>
/// A tensor's size. Tensors are time-major, one sensor after another: element (s, t, c) is at
/// (s · Time + t) · Channels + c.
/// </summary>
internal readonly record struct Shape(int Time, int Channels)
{
    /// <summary>Maps that go through the same weights side by side. Only <see cref="SplitSensors"/> adds any.</summary>
    public int Sensors { get; init; } = 1;

    public int Length => checked(Sensors * Time * Channels);

    public override string ToString() => Sensors > 1 ? $"{Sensors} x {Time} x {Channels}" : $"{Time} x {Channels}";
}

namespace EdgeHar.Runtime.Graphs;

/// <summary>A tensor's size. Tensors are time-major: element (t, c) is at t · Channels + c.</summary>
internal readonly record struct Shape(int Time, int Channels)
{
    public int Length => checked(Time * Channels);

    public override string ToString() => $"{Time} x {Channels}";
}

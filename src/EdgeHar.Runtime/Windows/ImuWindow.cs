using System.Numerics;
using EdgeHar.Runtime.Signal;

namespace EdgeHar.Runtime.Windows;

/// <summary>Evenly spaced readings in the sensor's own axes, some of which a gap may have taken.</summary>
internal sealed class ImuWindow(int length)
{
    /// <summary>Readings averaged into the posture on each side of a gap.</summary>
    private const int PostureSamples = 10;

    public int Length => length;

    /// <summary>In g.</summary>
    public Vector3[] Acceleration { get; } = new Vector3[length];

    /// <summary>In °/s.</summary>
    public Vector3[] Rotation { get; } = new Vector3[length];

    /// <summary>True where the sensor gave nothing. Readings there come from <see cref="FillGaps"/>.</summary>
    public bool[] Missing { get; } = new bool[length];

    public void Set(int at, Vector3 acceleration, Vector3 rotation, bool missing = false)
    {
        Acceleration[at] = acceleration;
        Rotation[at] = rotation;
        Missing[at] = missing;
    }

    /// <summary>Fills <paramref name="other"/> with the readings from <paramref name="start"/> on.</summary>
    public void CopyTo(ImuWindow other, int start = 0)
    {
        Acceleration.AsSpan(start, other.Length).CopyTo(other.Acceleration);
        Rotation.AsSpan(start, other.Length).CopyTo(other.Rotation);
        Missing.AsSpan(start, other.Length).CopyTo(other.Missing);
    }

    /// <summary>Drops the oldest readings, and leaves as many stale ones at the end.</summary>
    public void Shift(int samples)
    {
        Acceleration.AsSpan(samples).CopyTo(Acceleration);
        Rotation.AsSpan(samples).CopyTo(Rotation);
        Missing.AsSpan(samples).CopyTo(Missing);
    }

    /// <summary>The gap that holds the missing reading <paramref name="at"/>.</summary>
    public (int Start, int End) GapAround(int at) =>
        (Missing.AsSpan(0, at).LastIndexOf(false) + 1, IndexOf(missing: false, at));

    /// <summary>
    /// The unbroken readings that end at <paramref name="end"/>, or the last <paramref name="most"/>.
    /// </summary>
    public ReadOnlySpan<Vector3> Before(int end, int most)
    {
        int runStart = Missing.AsSpan(0, end).LastIndexOf(true) + 1;
        return Acceleration.AsSpan(Math.Max(runStart, end - most)..end);
    }

    /// <summary>
    /// Fills each gap with the gentlest thing that could have happened: a turn at 1 g from the posture before it to the
    /// posture after. So a gap never holds a free fall or an impact that was not measured.
    /// </summary>
    public void FillGaps()
    {
        for ((int start, int end) = NextGap(0); start < end; (start, end) = NextGap(end))
        {
            Vector3? before = Posture(Before(start, PostureSamples));
            Vector3? after = Posture(After(end, PostureSamples));
            Vector3 from = before ?? after ?? Vector3.UnitX;
            Vector3 to = after ?? from;
            for (int at = start; at < end; at++)
            {
                float share = (at - start + 0.5f) / (end - start);
                Acceleration[at] = Vectors.Direction(Vector3.Lerp(from, to, share), from);
                Rotation[at] = default;
            }
        }
    }

    private static Vector3? Posture(ReadOnlySpan<Vector3> readings) =>
        readings.IsEmpty ? null : Vectors.Direction(Vectors.Mean(readings), Vector3.UnitX);

    /// <summary>The first gap that starts at or after <paramref name="from"/>; it is empty if there is none.</summary>
    private (int Start, int End) NextGap(int from)
    {
        int start = IndexOf(missing: true, from);
        return (start, IndexOf(missing: false, start));
    }

    private ReadOnlySpan<Vector3> After(int start, int most) =>
        Acceleration.AsSpan(start..Math.Min(IndexOf(missing: true, start), start + most));

    private int IndexOf(bool missing, int from)
    {
        int found = Missing.AsSpan(from).IndexOf(missing);
        return found < 0 ? length : from + found;
    }
}

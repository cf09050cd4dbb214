using System.Numerics;
using System.Runtime.CompilerServices;
using EdgeHar.Sensors;

namespace EdgeHar.Runtime.Signal;

/// <summary>The mean and the standard deviation of each of three axes.</summary>
internal readonly record struct AxisStatistics(Vector3 Mean, Vector3 Deviation);

/// <summary>One second of the accelerometer, in g, and of the gyroscope, in °/s.</summary>
internal readonly record struct Second(AxisStatistics Acceleration, AxisStatistics Rotation)
{
    public Vector3 Posture => Acceleration.Mean;

    /// <summary>The root-mean-square distance from <see cref="Posture"/>.</summary>
    public float ScatterG => Acceleration.Deviation.Length();
}

/// <summary>Sums up samples of any rate, second by second. A gap yields nothing.</summary>
internal sealed class SecondMeter
{
    private double _end = double.NegativeInfinity;
    private Sums _acceleration;
    private Sums _rotation;

    /// <summary>Returns false for a sample outside the running second, which must <see cref="Begin"/> the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAdd(in ImuSample sample)
    {
        if (sample.Time - _end is >= 0 or < -1)
            return false;

        _acceleration.Add(sample.Acceleration);
        _rotation.Add(sample.Rotation);
        return true;
    }

    /// <summary>Returns the second that ended just before this sample, if one did.</summary>
    public Second? Begin(in ImuSample sample)
    {
        bool followsOn = sample.Time - _end is >= 0 and < 1;
        Second? ended = followsOn ? new Second(_acceleration.Statistics(), _rotation.Statistics()) : null;
        _end = (followsOn ? _end : sample.Time) + 1;
        _acceleration = new Sums(sample.Acceleration);
        _rotation = new Sums(sample.Rotation);
        return ended;
    }

    /// <summary>Sums differences from the first reading, so that a millionth of a g² survives in a float.</summary>
    private struct Sums(Vector3 first)
    {
        // A fourth lane lets each load and store as one vector.
        private readonly Vector4 _first = first.AsVector4();
        private Vector4 _sum;
        private Vector4 _sumOfSquares;
        private int _count = 1;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector3 reading)
        {
            Vector4 difference = reading.AsVector4() - _first;
            _sum += difference;
            _sumOfSquares += difference * difference;
            _count++;
        }

        public readonly AxisStatistics Statistics()
        {
            Vector4 mean = _sum / _count;
            Vector4 variance = (_sumOfSquares / _count) - (mean * mean);
            return new AxisStatistics((_first + mean).AsVector3(), Vector4.SquareRoot(Vector4.Max(variance, Vector4.Zero)).AsVector3());
        }
    }
}

using System.Numerics;
using EdgeHar.Sensors;

namespace EdgeHar.Runtime.Stillness;

/// <summary>One second of the accelerometer, in g: its mean, and the root-mean-square distance from that.</summary>
internal readonly record struct Second(Vector3 Posture, float ScatterG);

/// <summary>Sums up samples of any rate, second by second. A gap yields nothing.</summary>
internal sealed class SecondMeter
{
    private double _end = double.NegativeInfinity;
    private int _count;

    // The sums are of differences from the second's first reading, so that a millionth of a g² survives in a float.
    private Vector3 _first;
    private Vector3 _sum;
    private float _sumOfSquares;

    /// <summary>Returns the second that ended just before this sample, if one did.</summary>
    public Second? Push(in ImuSample sample)
    {
        Second? ended = null;
        double pastTheEnd = sample.Time - _end;
        if (pastTheEnd is >= 0 or < -1)
        {
            bool followsOn = pastTheEnd is >= 0 and < 1;
            ended = followsOn ? Summary() : null;
            Begin(followsOn ? _end : sample.Time, sample.Acceleration);
        }

        Vector3 difference = sample.Acceleration - _first;
        _sum += difference;
        _sumOfSquares += difference.LengthSquared();
        _count++;
        return ended;
    }

    private Second Summary()
    {
        Vector3 mean = _sum / _count;
        float variance = (_sumOfSquares / _count) - mean.LengthSquared();
        return new Second(_first + mean, MathF.Sqrt(Math.Max(0, variance)));
    }

    private void Begin(double start, Vector3 first)
    {
        _end = start + 1;
        _first = first;
        _sum = default;
        _sumOfSquares = 0;
        _count = 0;
    }
}

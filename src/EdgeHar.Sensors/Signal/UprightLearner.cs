using System.Numerics;

namespace EdgeHar.Sensors.Signal;

/// <summary>
/// Finds which way is up for the wearer: from a few seconds of steady walking, or from standing still on request.
/// Walking is told from the rhythm of the acceleration's magnitude, which no mounting changes.
/// </summary>
public sealed class UprightLearner
{
    /// <summary>The rate of the samples that <see cref="Push"/> takes.</summary>
    public const double RateHz = 25;

    /// <summary>Four seconds, judged every second.</summary>
    private const int Length = 100, Hop = 25;

    /// <summary>Seconds of walking that must agree before they replace a direction already known.</summary>
    private const int AgreeingToRelearn = 5;

    /// <summary>Stairs and haste lean a walker by less than this; more means the device was put on differently.</summary>
    private const float RemountDegrees = 20;

    private readonly Vector3[] _recent = new Vector3[Length];
    private int _count;
    private Vector3 _candidate;
    private int _agreeing;
    private int _calibrationAttempts;

    /// <summary>What the accelerometer reads when the wearer stands, or null until that is known.</summary>
    public Vector3? Upright { get; set; }

    /// <summary>Whether the last four seconds were steady steps.</summary>
    public bool IsWalking { get; private set; }

    /// <summary>True from <see cref="Calibrate"/> until the wearer has been still for four seconds, or half a minute has passed.</summary>
    public bool IsCalibrating => _calibrationAttempts > 0;

    /// <summary>The mean reading over the last four seconds: the wearer's posture.</summary>
    public Vector3 Gravity { get; private set; }

    /// <summary>While true, walking teaches nothing. Set it after a fall: convulsions on the floor have a rhythm too.</summary>
    public bool Paused { get; set; }

    /// <summary>Takes the next four still seconds as standing.</summary>
    public void Calibrate() => (_calibrationAttempts, _count) = (27, 0);

    /// <summary>Forgets the recent samples, but not the direction. Call it after a gap.</summary>
    public void Restart() => (_count, _agreeing, IsWalking) = (0, 0, false);

    /// <summary>Takes one reading in g, and returns true if it changed <see cref="Upright"/>.</summary>
    public bool Push(Vector3 acceleration)
    {
        if (_count == Length)
        {
            _recent.AsSpan(Hop).CopyTo(_recent);
            _count -= Hop;
        }

        _recent[_count++] = acceleration;
        if (_count < Length)
            return false;

        Vector3 gravity = Gravity = Mean(_recent);
        bool steady = gravity.Length() is > 0.7f and < 1.3f && Degrees(Mean(_recent.AsSpan(0, Length / 2)), Mean(_recent.AsSpan(Length / 2))) < 8;
        IsWalking = steady && HasStepRhythm();
        if (IsCalibrating)
        {
            _calibrationAttempts--;
            return steady && IsStill(gravity) && Adopt(gravity);
        }

        if (!IsWalking || Paused || (Upright is { } known && Degrees(known, gravity) < RemountDegrees))
        {
            _agreeing = 0;
            return false;
        }

        (_candidate, _agreeing) = _agreeing > 0 && Degrees(_candidate, gravity) < 10 ? (_candidate + gravity, _agreeing + 1) : (gravity, 1);
        return _agreeing >= (Upright is null ? 2 : AgreeingToRelearn) && Adopt(_candidate);
    }

    /// <summary>Reads samples at any rate until they show a steady walk.</summary>
    internal static Vector3? FromFirstWalk(IEnumerable<ImuSample> samples)
    {
        var learner = new UprightLearner();
        var resampler = new Resampler(RateHz, sample => learner.Push(sample.Acceleration), learner.Restart);
        foreach (ImuSample sample in samples.TakeWhile(_ => learner.Upright is null))
            resampler.Push(sample);
        return learner.Upright;
    }

    internal static float Degrees(Vector3 a, Vector3 b) => float.RadiansToDegrees(MathF.Atan2(Vector3.Cross(a, b).Length(), Vector3.Dot(a, b)));

    private bool Adopt(Vector3 direction)
    {
        (Upright, _agreeing, _calibrationAttempts) = (Vector3.Normalize(direction), 0, 0);
        return true;
    }

    private bool IsStill(Vector3 gravity)
    {
        float scatter = 0;
        foreach (Vector3 sample in _recent)
            scatter += Vector3.DistanceSquared(sample, gravity);
        return MathF.Sqrt(scatter / Length) < 0.06f;
    }

    /// <summary>Steps shake the waist by 0.05 g or more, and repeat within 0.3 to 1.6 s (a step or a stride).</summary>
    private bool HasStepRhythm()
    {
        Span<float> bounce = stackalloc float[Length];
        float mean = 0;
        for (int i = 0; i < Length; i++)
            mean += (bounce[i] = _recent[i].Length()) / Length;
        for (int i = 0; i < Length; i++)
            bounce[i] -= mean;

        // Every second must have steps in it: one jolt beside stillness is not a rhythm.
        for (int start = 0; start < Length; start += Hop)
        {
            if (Correlation(bounce.Slice(start, Hop), 0) < 0.05f * 0.05f)
                return false;
        }

        float power = Correlation(bounce, 0);
        bool dipped = false;
        for (int lag = 1; lag <= 40; lag++)
        {
            float similarity = Correlation(bounce, lag) / power;
            dipped |= similarity < 0;
            if (dipped && lag >= 8 && similarity > 0.55f)
                return true;
        }

        return false;
    }

    private static float Correlation(ReadOnlySpan<float> values, int lag)
    {
        float sum = 0;
        for (int i = lag; i < values.Length; i++)
            sum += values[i] * values[i - lag];
        return sum / (values.Length - lag);
    }

    private static Vector3 Mean(ReadOnlySpan<Vector3> values)
    {
        Vector3 sum = default;
        foreach (Vector3 value in values)
            sum += value;
        return sum / values.Length;
    }
}

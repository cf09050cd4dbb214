using System.Numerics;
using System.Runtime.CompilerServices;
using EdgeHar.Sensors;

namespace EdgeHar.Runtime.Conditioning;

/// <summary>What is wrong with one reading.</summary>
public enum BadReading
{
    /// <summary>All three axes read zero, as from a chip that sleeps or has lost power.</summary>
    Zeros,

    /// <summary>Its time or a value is out of range, or it leaps from the last, as when a high bit is flipped.</summary>
    Spike,
}

/// <summary>
/// Finds readings that no body could have caused. Zeros would look like free fall, and a spike like an impact.
/// </summary>
public sealed class SampleScreen
{
    /// <summary>A wrong top bit moves a BNO055's acceleration by 33 g, which is out of range.</summary>
    private const float MostG = 16.2f;

    /// <summary>
    /// A wrong top bit moves an MPU6050's acceleration by 16 g. That is within its range, so only the sudden change shows it.
    /// </summary>
    private const float MostLeapG = 15;

    /// <summary>A wrong top bit moves a rotation by 2000 or 2048 °/s.</summary>
    private const float MostLeapDps = 1500;

    /// <summary>Beside a flipped bit, the other axes together move by less than this share of such a leap.</summary>
    private const float OtherAxesShare = 0.1f;

    /// <summary>A leap that lasts longer than this many samples is real.</summary>
    private const int MostLeaps = 3;

    // The last good reading. A fourth lane lets each half load, store and compare as one vector.
    private Vector4 _acceleration;
    private Vector4 _rotation;

    /// <summary>The first reading has nothing to leap from.</summary>
    private int _leaps = MostLeaps;

    /// <summary>Returns null for a reading that is believable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BadReading? Check(in ImuSample sample)
    {
        Vector4 acceleration = sample.Acceleration.AsVector4();
        Vector4 rotation = sample.Rotation.AsVector4();
        if (acceleration == Vector4.Zero)
            return BadReading.Zeros;
        if (!IsWithin(acceleration, MostG) || !IsWithin(rotation, float.MaxValue))
            return BadReading.Spike;
        if (!ImuSample.IsPossibleTime(sample.Time))
            return BadReading.Spike;

        bool leaps = OnlyLeaps(acceleration - _acceleration, MostLeapG) || OnlyLeaps(rotation - _rotation, MostLeapDps);
        if (leaps && _leaps < MostLeaps)
        {
            _leaps++;
            return BadReading.Spike;
        }

        (_acceleration, _rotation, _leaps) = (acceleration, rotation, 0);
        return null;
    }

    /// <summary>A real impact can leap as far, but it shakes the other axes too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool OnlyLeaps(Vector4 step, float limit)
    {
        if (IsWithin(step, limit))
            return false;

        Vector4 sizes = Vector4.Abs(step);
        Vector4 hasLeapt = Vector4.GreaterThan(sizes, new Vector4(limit));
        Vector4 otherAxes = Vector4.ConditionalSelect(hasLeapt, Vector4.Zero, sizes);
        return Vector4.Sum(otherAxes) < OtherAxesShare * limit;
    }

    /// <summary>False for NaN too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsWithin(Vector4 value, float limit) => Vector4.LessThanOrEqualAll(Vector4.Abs(value), new Vector4(limit));
}

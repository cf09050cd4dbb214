using System.Numerics;
using EdgeHar.Sensors;

namespace EdgeHar.Runtime.Falls;

/// <summary>
/// Notices when an accelerometer that ends at ±2 g, as some phones' do, has cut a jolt off. A chip with a wider range
/// rules that out for good with its first harder reading.
/// </summary>
internal sealed class ClippingDetector
{
    // Where such a range ends, give or take the chip's offset.
    private const float LeastLimitG = 1.85f;
    private const float MostLimitG = 2.15f;

    /// <summary>A jolt is judged about 2 s after it.</summary>
    private const double RecentSeconds = 3;

    private bool _hasWiderRange;
    private double _lastAtLimit = double.NegativeInfinity;

    public void Push(in ImuSample sample)
    {
        Vector3 axes = Vector3.Abs(sample.Acceleration);
        if (!Vector3.GreaterThanAny(axes, new Vector3(LeastLimitG)))
            return;

        _lastAtLimit = sample.Time;
        _hasWiderRange |= Vector3.GreaterThanAny(axes, new Vector3(MostLimitG));
    }

    public bool ClippedJustBefore(double time) => !_hasWiderRange && time - _lastAtLimit is >= 0 and < RecentSeconds;
}

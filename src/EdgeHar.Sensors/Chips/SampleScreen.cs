using System.Numerics;

namespace EdgeHar.Sensors.Chips;

/// <summary>Stops readings that no body could have caused. Zeros would look like free fall, and a spike like an impact.</summary>
internal sealed class SampleScreen
{
    /// <summary>Noise moves the last bit of a working accelerometer far more often than this.</summary>
    private const int MostRepeats = 10;

    // A wrong top bit moves a BNO055 reading by 33 g or 2048 °/s.
    private const float MostG = 16.2f, MostDps = 2010, MostStepDps = 1500;

    private ImuSample _last;
    private Vector3 _lastGoodRotation;
    private int _repeats;
    private int _jumps;

    /// <summary>Returns the fault that this sample shows, or null if it is believable.</summary>
    public SensorState? Check(in ImuSample sample)
    {
        _repeats = sample.Acceleration == _last.Acceleration ? Math.Min(_repeats + 1, MostRepeats) : 0;
        _last = sample;
        if (sample.Acceleration == Vector3.Zero)
            return SensorState.BrownOut;
        if (_repeats == MostRepeats)
            return SensorState.Frozen;
        if (Exceeds(sample.Acceleration, MostG) || Exceeds(sample.Rotation, MostDps))
            return SensorState.Spikes;

        // A jump that lasts is real.
        if (Exceeds(sample.Rotation - _lastGoodRotation, MostStepDps) && ++_jumps <= 3)
            return SensorState.Spikes;
        (_lastGoodRotation, _jumps) = (sample.Rotation, 0);
        return null;
    }

    private static bool Exceeds(Vector3 value, float limit) => Vector3.GreaterThanAny(Vector3.Abs(value), new Vector3(limit));
}

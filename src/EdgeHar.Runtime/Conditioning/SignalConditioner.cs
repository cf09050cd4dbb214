using EdgeHar.Runtime.Signal;
using EdgeHar.Sensors;

namespace EdgeHar.Runtime.Conditioning;

/// <summary>
/// The first stage of the signal path. It drops impossible readings, corrects the accelerometer's errors, and names
/// the faults that cannot be corrected.
/// </summary>
internal sealed class SignalConditioner(AccelerometerCalibration? calibration)
{
    private readonly SampleScreen _screen = new();
    private readonly SecondMeter _meter = new();
    private readonly StuckAxisDetector _accelerometer = StuckAxisDetector.ForAccelerometer();
    private readonly StuckAxisDetector _gyroscope = StuckAxisDetector.ForGyroscope();
    private readonly ScaleCheck _scale = new();
    private (char? Axis, float? GravityG, char? GyroscopeAxis) _findings;

    /// <summary>A reading was dropped, which leaves a gap.</summary>
    public event Action<BadReading>? Dropped;

    /// <summary>With the new <see cref="Fault"/>.</summary>
    public event Action<SensorFault?>? FaultChanged;

    public CalibrationLearner Calibration { get; } = new(calibration ?? AccelerometerCalibration.None);

    /// <summary>The worst fault, or null.</summary>
    public SensorFault? Fault { get; private set; }

    /// <summary>Turns a raw sample into the one that the models should see. Returns false if it is dropped.</summary>
    public bool TryCondition(ref ImuSample sample)
    {
        if (_screen.Check(sample) is { } bad)
        {
            Dropped?.Invoke(bad);
            return false;
        }

        if (!_meter.TryAdd(sample))
            BeginSecond(sample);

        sample = sample with { Acceleration = Calibration.Current.Correct(sample.Acceleration) };
        if (_gyroscope.StuckAxis is not null)
            sample = sample with { Rotation = default };
        return true;
    }

    /// <summary>The samples that are not dropped, as the models should see them.</summary>
    public IEnumerable<ImuSample> Condition(IEnumerable<ImuSample> samples)
    {
        foreach (ImuSample raw in samples)
        {
            ImuSample sample = raw;
            if (TryCondition(ref sample))
                yield return sample;
        }
    }

    private void BeginSecond(in ImuSample raw)
    {
        if (_meter.Begin(raw) is not { } second)
            return;

        _accelerometer.Push(second.Acceleration);
        _gyroscope.Push(second.Rotation);
        _scale.Push(Calibration.Current.Correct(second.Posture), second.ScatterG);
        NameFault();
        if (Fault is not { HidesFalls: true })
            Calibration.Push(second);
    }

    private void NameFault()
    {
        var findings = (_accelerometer.StuckAxis, _scale.WrongGravityG, _gyroscope.StuckAxis);
        if (findings == _findings)
            return;

        // A stuck axis comes first, since it makes gravity read wrong too.
        _findings = findings;
        SensorFault? worst = _findings switch
        {
            { Axis: { } axis } => SensorFault.StuckAxis(axis),
            { GravityG: { } gravityG } => SensorFault.WrongScale(gravityG),
            { GyroscopeAxis: { } axis } => SensorFault.StuckGyroscope(axis),
            _ => null,
        };
        if (worst == Fault)
            return;

        Fault = worst;
        FaultChanged?.Invoke(worst);
    }
}

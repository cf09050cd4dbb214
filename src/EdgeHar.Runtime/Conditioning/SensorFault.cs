namespace EdgeHar.Runtime.Conditioning;

/// <summary>The ways in which a sensor can go on giving readings that are wrong.</summary>
public enum SensorFaultKind
{
    /// <summary>An axis of the accelerometer does not change.</summary>
    StuckAxis,

    /// <summary>Gravity reads far from 1 g.</summary>
    WrongScale,

    /// <summary>An axis of the gyroscope does not change, so the gyroscope is not used.</summary>
    StuckGyroscope,
}

/// <summary>A fault that shows in the readings. <paramref name="Message"/> names its cause and the fix.</summary>
public sealed record SensorFault(SensorFaultKind Kind, string Message)
{
    /// <summary>Whether falls may be missed. They are found without the gyroscope.</summary>
    public bool HidesFalls => Kind != SensorFaultKind.StuckGyroscope;

    internal static SensorFault StuckAxis(char axis) => new(
        SensorFaultKind.StuckAxis,
        $"The accelerometer's {axis} axis never changes, so falls would be missed. Replace the sensor.");

    internal static SensorFault WrongScale(float gravityG) => new(
        SensorFaultKind.WrongScale,
        FormattableString.Invariant($"Gravity reads {gravityG:0.0} g and not 1 g, so falls would be missed. ")
        + "Switch the sensor off and on, and replace it if that stays so.");

    internal static SensorFault StuckGyroscope(char axis) => new(
        SensorFaultKind.StuckGyroscope,
        $"The gyroscope's {axis} axis never changes, so the gyroscope is not used. "
        + "Falls are still detected, but activities are less sure. Replace the sensor.");
}

using System.Numerics;
using EdgeHar.Runtime.Conditioning;
using EdgeHar.Runtime.Falls;
using EdgeHar.Runtime.Signal;

namespace EdgeHar.Runtime.Monitoring;

/// <summary>How a <see cref="WearerMonitor"/> watches. The defaults are the service's.</summary>
public sealed record MonitorOptions
{
    /// <summary>
    /// Paths of models. The shipped one, from <c>models</c> beside the program, serves any other task.
    /// </summary>
    public IReadOnlyList<string> Models { get; init; } = [];

    /// <summary>What the accelerometer reads when the wearer stands; null learns it from walking.</summary>
    public Vector3? Upright { get; init; }

    /// <summary>The chip's errors, as an earlier run learned them. Learning goes on from there.</summary>
    public AccelerometerCalibration? Calibration { get; init; }

    /// <summary>Where the sensor is.</summary>
    public WornAt WornAt { get; init; }

    /// <summary>The trade between falls missed and false alarms.</summary>
    public FallSensitivity FallSensitivity { get; init; }

    /// <summary>From a detected fall to a raised alert.</summary>
    public TimeSpan Countdown { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>This long without movement starts a countdown. Zero, the default, is no limit.</summary>
    public TimeSpan InactivityLimit { get; init; }
}

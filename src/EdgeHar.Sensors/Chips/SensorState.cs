namespace EdgeHar.Sensors.Chips;

/// <summary>The sensor's most recent fault. A fault stays on show for three seconds after it was last seen.</summary>
public enum SensorState
{
    /// <summary>No sample has been read yet.</summary>
    Starting,

    /// <summary>Samples arrive, at the right rate.</summary>
    Ok,

    /// <summary>No chip answers.</summary>
    Disconnected,

    /// <summary>Some transfers fail, and are tried again.</summary>
    BusErrors,

    /// <summary>The chip lost its settings or reads all zeros, as after a dip in power.</summary>
    BrownOut,

    /// <summary>The chip answers, but its readings do not change.</summary>
    Frozen,

    /// <summary>Impossible values arrive, as when a Pi mishandles the BNO055's clock stretching.</summary>
    Spikes,

    /// <summary>The chip's FIFO filled before it was read.</summary>
    Overflow,

    /// <summary>The rate is more than 2.5% off. Samples keep their true times, so recognition goes on.</summary>
    WrongRate,

    /// <summary>An axis of the accelerometer does not change. The signal path finds this, and the next two.</summary>
    StuckAxis,

    /// <summary>Gravity reads far from 1 g.</summary>
    WrongScale,

    /// <summary>An axis of the gyroscope does not change. Recognition goes on without the gyroscope.</summary>
    StuckGyroscope,
}

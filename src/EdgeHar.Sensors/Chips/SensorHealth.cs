namespace EdgeHar.Sensors.Chips;

/// <summary>The chips that have drivers.</summary>
public enum ImuChip
{
    /// <summary>InvenSense MPU6050 and its clones, at 0x68 or 0x69.</summary>
    Mpu6050,

    /// <summary>Bosch BNO055, at 0x28 or 0x29.</summary>
    Bno055,
}

/// <summary>The sensor's most recent fault. A fault stays on show for three seconds after it was last seen.</summary>
public enum SensorState
{
    /// <summary>No sample has been read yet.</summary>
    Starting,

    /// <summary>Samples arrive, at the right rate.</summary>
    Ok,

    /// <summary>No chip answers.</summary>
    Disconnected,

    /// <summary>Some transfers fail.</summary>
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
}

/// <summary>How the sensor is doing.</summary>
/// <param name="State">The most recent fault.</param>
/// <param name="IsDelivering">Whether a believable sample came in the last two seconds.</param>
/// <param name="Chip">The chip that was found, and its address.</param>
/// <param name="RateHz">Samples a second, measured over four seconds.</param>
/// <param name="Rejected">Samples thrown away as impossible.</param>
/// <param name="Restarts">Times the chip has had to be set up again.</param>
/// <param name="Detail">The fault in words.</param>
public readonly record struct SensorHealth(SensorState State, bool IsDelivering, string? Chip, double RateHz, long Rejected, long Restarts, string? Detail);

/// <summary>A fault that a driver recognised.</summary>
internal sealed class ChipFaultException(SensorState state, string message) : IOException(message)
{
    public SensorState State => state;
}

using System.Device.I2c;

namespace EdgeHar.Sensors.Chips;

/// <summary>One chip at 100 Hz, ±16 g and ±2000 °/s. Every call may throw <see cref="IOException"/>.</summary>
internal interface IImuDriver
{
    const double RateHz = 100;

    TimeSpan PollInterval { get; }

    /// <summary>Sets the chip up from whatever state it is in.</summary>
    void Start();

    /// <summary>Gets back in step after a transfer failed part of the way through.</summary>
    void Resynchronise();

    /// <summary>Returns how many samples were ready.</summary>
    int Read(Span<ImuSample> samples);
}

internal static class Registers
{
    public static void Set(this I2cDevice device, byte register, byte value) => device.Write([register, value]);

    public static void Get(this I2cDevice device, byte register, Span<byte> values) => device.WriteRead([register], values);

    public static byte Get(this I2cDevice device, byte register)
    {
        Span<byte> value = stackalloc byte[1];
        device.Get(register, value);
        return value[0];
    }

    /// <summary>A wrong range would scale every reading without any other sign, so settings are read back.</summary>
    public static void SetAndVerify(this I2cDevice device, byte register, byte value)
    {
        device.Set(register, value);
        if (device.Get(register) != value)
            throw new ChipFaultException(SensorState.BusErrors, $"Register 0x{register:X2} did not keep its value. Check the wiring and the power.");
    }
}

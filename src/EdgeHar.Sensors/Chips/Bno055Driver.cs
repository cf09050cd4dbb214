using System.Buffers.Binary;
using System.Device.I2c;
using System.Numerics;
using Iot.Device.Bno055;

namespace EdgeHar.Sensors.Chips;

/// <summary>
/// Runs the chip without fusion, since the fusion modes force ±4 g. The binding sets units and axes; it has no way
/// to reach the ranges on page 1, and reads the two sensors at different instants, so those go to the registers.
/// </summary>
internal sealed class Bno055Driver(I2cDevice device, SensorClock clock) : IImuDriver
{
    private const byte ChipId = 0x00, Page = 0x07, Data = 0x08, Mode = 0x3D, Identity = 0xA0;
    private const byte AccelerometerConfig = 0x08, GyroscopeConfig = 0x0A; // on page 1
    private const byte ConfigMode = 0, AccelerometerAndGyroscopeMode = 5, Range16G62Hz = 0x0F, Range2000Dps32Hz = 0x38;
    private const float CountsPerG = 100 * ImuSample.StandardGravity, CountsPerDps = 16;
    private const int PollsPerModeCheck = 25;

    private static readonly TimeSpan ModeSwitch = TimeSpan.FromMilliseconds(25);

    private int _polls;

    /// <summary>There is no FIFO: each poll is one sample.</summary>
    public TimeSpan PollInterval => TimeSpan.FromSeconds(1 / IImuDriver.RateHz);

    public static bool IsPresent(I2cDevice device)
    {
        // An interrupted set-up can leave the chip on page 1, where the identity does not show.
        if (device.Get(Page) == 1)
            device.Set(Page, 0);
        return device.Get(ChipId) == Identity;
    }

    public void Start()
    {
        try
        {
            new Bno055Sensor(device, OperationMode.Config, shouldDispose: false).Dispose();
        }
        catch (Exception error) when (error.GetType() == typeof(Exception))
        {
            // The binding's word for a wrong identity, which here means a corrupted read.
            throw new IOException(error.Message, error);
        }

        SetMode(ConfigMode);
        device.Set(Page, 1);
        device.SetAndVerify(AccelerometerConfig, Range16G62Hz);
        device.SetAndVerify(GyroscopeConfig, Range2000Dps32Hz);
        device.Set(Page, 0);
        SetMode(AccelerometerAndGyroscopeMode);
    }

    public void Resynchronise() => _polls = 0;

    public int Read(Span<ImuSample> samples)
    {
        if (_polls++ % PollsPerModeCheck == 0 && (device.Get(Mode) & 0x0F) != AccelerometerAndGyroscopeMode)
            throw new ChipFaultException(SensorState.BrownOut, "The chip has reset itself. Check its power supply.");

        // Accelerometer, magnetometer (off), gyroscope: one burst is one instant.
        Span<byte> bytes = stackalloc byte[18];
        device.Get(Data, bytes);
        samples[0] = new ImuSample(clock.Seconds, Axes(bytes) / CountsPerG, Axes(bytes[12..]) / CountsPerDps);
        return 1;
    }

    private void SetMode(byte mode)
    {
        device.Set(Mode, mode);
        clock.Sleep(ModeSwitch);
    }

    private static Vector3 Axes(ReadOnlySpan<byte> bytes) =>
        new(BinaryPrimitives.ReadInt16LittleEndian(bytes), BinaryPrimitives.ReadInt16LittleEndian(bytes[2..]), BinaryPrimitives.ReadInt16LittleEndian(bytes[4..]));
}

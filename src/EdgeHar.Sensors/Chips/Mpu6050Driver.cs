using System.Buffers.Binary;
using System.Device.I2c;
using System.Numerics;
using Iot.Device.Imu;

namespace EdgeHar.Sensors.Chips;

/// <summary>
/// The binding resets and wakes the chip. The rest goes to the registers, because the binding divides its readings by
/// the sample-rate divider, loses the gyroscope's range when the filter is set, and never starts the FIFO.
/// </summary>
internal sealed class Mpu6050Driver(I2cDevice device, byte identity, SensorClock clock) : IImuDriver
{
    public const byte WhoAmI = 0x75, Genuine = 0x68;

    private const byte RateDivider = 0x19, Filter = 0x1A, GyroscopeRange = 0x1B, AccelerometerRange = 0x1C, CloneAccelerometerFilter = 0x1D;
    private const byte FifoSources = 0x23, InterruptEnable = 0x38, InterruptStatus = 0x3A, UserControl = 0x6A, FifoCount = 0x72, FifoData = 0x74;
    private const byte WidestRange = 0x18, Filter44Hz = 3, AccelerometerAndGyroscope = 0x78, Overflowed = 0x10, FifoEnable = 0x40, FifoReset = 0x04, Asleep = 0x40;
    private const int FrameBytes = 12;
    private const float CountsPerG = 2048, CountsPerDps = 16.4f;

    private readonly byte[] _fifo = new byte[identity == Genuine ? 1024 : 512];
    private readonly FifoTimestamps _timestamps = new(IImuDriver.RateHz);

    /// <summary>A clone's FIFO holds 0.42 s.</summary>
    public TimeSpan PollInterval => TimeSpan.FromMilliseconds(80);

    /// <summary>The chip's name for an identity, or null for one that does not share this register map.</summary>
    public static string? Name(byte identity) => identity switch
    {
        Genuine => "MPU6050",
        0x70 or 0x71 or 0x72 or 0x73 or 0x74 or 0x98 => $"MPU6050 clone 0x{identity:X2}",
        _ => null,
    };

    public void Start()
    {
        new Mpu6050(new AsGenuine(device)).Dispose();
        device.SetAndVerify(Filter, Filter44Hz);
        device.SetAndVerify(RateDivider, (byte)((1000 / IImuDriver.RateHz) - 1));
        device.SetAndVerify(GyroscopeRange, WidestRange);
        device.SetAndVerify(AccelerometerRange, WidestRange);

        // Clones descend from the MPU6500, whose accelerometer has a filter of its own.
        if (identity != Genuine)
            device.Set(CloneAccelerometerFilter, Filter44Hz);
        device.Set(InterruptEnable, Overflowed);
        device.SetAndVerify(FifoSources, AccelerometerAndGyroscope);
        Resynchronise();
    }

    public void Resynchronise()
    {
        // The FIFO resets only while it is off.
        device.Set(UserControl, 0);
        device.Set(UserControl, FifoReset);
        device.Get(InterruptStatus);
        device.Set(UserControl, FifoEnable);
        _timestamps.Restart(clock.Seconds);
    }

    public int Read(Span<ImuSample> samples)
    {
        Span<byte> pair = stackalloc byte[2];
        device.Get(UserControl, pair);
        if ((pair[0] & FifoEnable) == 0 || (pair[1] & Asleep) != 0)
            throw new ChipFaultException(SensorState.BrownOut, "The chip has reset itself. Check its power supply.");

        device.Get(FifoCount, pair);
        double now = clock.Seconds;
        int waiting = BinaryPrimitives.ReadUInt16BigEndian(pair), frames = Math.Min(Math.Min(waiting, _fifo.Length) / FrameBytes, samples.Length);
        if (frames > 0)
            device.Get(FifoData, _fifo.AsSpan(0, frames * FrameBytes));

        // An overflow drops single bytes, which shifts every frame. It is asked about last, in case it struck during the burst.
        if ((device.Get(InterruptStatus) & Overflowed) != 0 || waiting >= _fifo.Length)
        {
            Resynchronise();
            throw new ChipFaultException(SensorState.Overflow, "The chip's FIFO overflowed. The system is too busy, or the bus too slow.");
        }

        (double first, double period) = _timestamps.Stamp(frames, now);
        for (int frame = 0; frame < frames; frame++)
        {
            ReadOnlySpan<byte> bytes = _fifo.AsSpan(frame * FrameBytes);
            samples[frame] = new ImuSample(first + (frame * period), Axes(bytes) / CountsPerG, Axes(bytes[6..]) / CountsPerDps);
        }

        return frames;
    }

    private static Vector3 Axes(ReadOnlySpan<byte> bytes) =>
        new(BinaryPrimitives.ReadInt16BigEndian(bytes), BinaryPrimitives.ReadInt16BigEndian(bytes[2..]), BinaryPrimitives.ReadInt16BigEndian(bytes[4..]));

    /// <summary>The binding refuses clones and closes the device it is given. Through this it does neither.</summary>
    private sealed class AsGenuine(I2cDevice chip) : I2cDevice
    {
        private byte _register;

        public override I2cConnectionSettings ConnectionSettings => chip.ConnectionSettings;

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            _register = buffer[0];
            chip.Write(buffer);
        }

        public override void Read(Span<byte> buffer)
        {
            chip.Read(buffer);
            if (_register == WhoAmI)
                buffer[0] = Genuine;
        }

        public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            Write(writeBuffer);
            Read(readBuffer);
        }
    }
}

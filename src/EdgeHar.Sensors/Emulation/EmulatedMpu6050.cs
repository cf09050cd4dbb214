using System.Buffers.Binary;
using System.Numerics;

namespace EdgeHar.Sensors.Emulation;

/// <summary>An MPU6050: asleep at power-up, with its ranges, clipping, sample-rate divider and FIFO. The low-pass filter sets the rate but filters nothing.</summary>
public sealed class EmulatedMpu6050 : EmulatedChip
{
    private const byte Divider = 0x19, Config = 0x1A, GyroConfig = 0x1B, AccelConfig = 0x1C, FifoEnable = 0x23, InterruptEnable = 0x38, InterruptStatus = 0x3A;
    private const byte Accel = 0x3B, Temperature = 0x41, Gyro = 0x43, DataEnd = 0x48, UserControl = 0x6A, Power = 0x6B, CountHigh = 0x72, CountLow = 0x73, FifoPort = 0x74, WhoAmI = 0x75;

    /// <summary>Each FIFO_EN bit with the data registers that it queues, in register order.</summary>
    private static readonly (int Bit, int Start, int Length)[] FifoSources = [(0x08, Accel, 6), (0x80, Temperature, 2), (0x40, Gyro, 2), (0x20, Gyro + 2, 2), (0x10, Gyro + 4, 2)];
    private static readonly float[] CountsPerDps = [131, 65.5f, 32.8f, 16.4f];

    private readonly byte[] _registers = new byte[256];
    private readonly Queue<byte> _fifo = new(1024);
    private readonly byte _identity;
    private double _lastSample;

    /// <summary>Any <paramref name="identity"/> but 0x68 makes a clone, with a FIFO of 512 bytes.</summary>
    public EmulatedMpu6050(IMotion motion, SensorClock clock, int address = 0x68, byte identity = 0x68)
        : base(motion, clock, address)
    {
        _identity = identity;
        PowerCycle();
    }

    private bool IsAsleep => (_registers[Power] & 0x40) != 0;

    /// <inheritdoc/>
    public override void PowerCycle()
    {
        Array.Clear(_registers);
        _fifo.Clear();
        (_registers[Power], _registers[WhoAmI]) = (0x40, _identity);
    }

    private protected override void CatchUp()
    {
        double period = (1 + _registers[Divider]) / ((_registers[Config] & 7) is 0 or 7 ? 8000.0 : 1000.0) / (1 + ClockError), now = Now;
        if (IsAsleep)
            _lastSample = now;
        for (; _lastSample + period <= now; _lastSample += period)
        {
            if (TryMeasure(_lastSample + period, out (Vector3 Acceleration, Vector3 Rotation) reading))
                Latch(reading.Acceleration, reading.Rotation);
        }
    }

    private protected override byte After(byte register) => register == FifoPort ? register : base.After(register);

    private protected override byte ReadRegister(byte register)
    {
        byte value = _registers[register];
        switch (register)
        {
            case CountHigh:
                return (byte)(_fifo.Count >> 8);
            case CountLow:
                return (byte)_fifo.Count;
            case FifoPort:
                // An empty FIFO repeats its last byte.
                return _fifo.TryDequeue(out byte next) ? _registers[FifoPort] = next : value;
            case InterruptStatus:
                _registers[InterruptStatus] = 0;
                return value;
            default:
                return value;
        }
    }

    private protected override void WriteRegister(byte register, byte value)
    {
        if (register == Power && (value & 0x80) != 0)
        {
            PowerCycle();
        }
        else if (register == UserControl)
        {
            if ((value & 0x44) == 0x04)
                _fifo.Clear();
            _registers[UserControl] = (byte)(value & ~0x07); // The reset bits clear themselves.
        }
        else if (register is not ((>= InterruptStatus and <= DataEnd) or (>= CountHigh and <= WhoAmI)))
        {
            _registers[register] = value;
        }
    }

    private void Latch(Vector3 acceleration, Vector3 rotation)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            Put(Accel + (2 * axis), acceleration[axis] * (16384 >> ((_registers[AccelConfig] >> 3) & 3)));
            Put(Gyro + (2 * axis), rotation[axis] * CountsPerDps[(_registers[GyroConfig] >> 3) & 3]);
        }

        Put(Temperature, (25 - 36.53f) * 340);
        Raise(0x01);
        foreach ((int bit, int start, int length) in FifoSources)
        {
            for (int at = start; at < start + length && (_registers[FifoEnable] & bit) != 0 && (_registers[UserControl] & 0x40) != 0; at++)
            {
                // A full FIFO drops its oldest byte, not a whole frame.
                if (_fifo.Count == (_identity == 0x68 ? 1024 : 512) && _fifo.TryDequeue(out _))
                    Raise(0x10);
                _fifo.Enqueue(_registers[at]);
            }
        }
    }

    private void Raise(int interrupt) => _registers[InterruptStatus] |= (byte)(interrupt & _registers[InterruptEnable]);

    private void Put(int register, float counts) => BinaryPrimitives.WriteInt16BigEndian(_registers.AsSpan(register), short.CreateSaturating(MathF.Round(counts)));
}

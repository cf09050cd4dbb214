using System.Buffers.Binary;
using System.Numerics;

namespace EdgeHar.Sensors.Emulation;

/// <summary>A BNO055: two register pages, its modes with their switching times, ranges, units and boot time. It computes no fusion output.</summary>
public sealed class EmulatedBno055 : EmulatedChip
{
    private const byte Page = 0x07, Accel = 0x08, Gyro = 0x14, DataEnd = 0x33, Temperature = 0x34, LastReadOnly = 0x3A, Units = 0x3B, Mode = 0x3D, Trigger = 0x3F, AxisMap = 0x41;
    private const byte AccelConfig = 0x08, GyroConfig = 0x0A; // on page 1
    private const int ConfigMode = 0, FirstFusionMode = 8;

    private readonly byte[][] _pages = [new byte[256], new byte[256]];
    private readonly Random _spikes = new(2);
    private int _page;
    private double _bootedAt, _switchedAt, _lastSample;

    /// <summary>Creates a chip that has finished booting.</summary>
    public EmulatedBno055(IMotion motion, SensorClock clock, int address = 0x28)
        : base(motion, clock, address)
    {
        PowerCycle();
        _bootedAt = 0;
    }

    /// <summary>The chance that a data byte arrives with bit 7 set, as it does when a Pi mishandles clock stretching.</summary>
    public double SpikeChance { get; set; }

    private protected override bool Acknowledges => Now >= _bootedAt;

    private int CurrentMode => _pages[0][Mode] & 0x0F;

    /// <inheritdoc/>
    public override void PowerCycle()
    {
        Array.ForEach(_pages, page => Array.Clear(page));
        ((ReadOnlySpan<byte>)[0xA0, 0xFB, 0x32, 0x0F]).CopyTo(_pages[0]);
        (_pages[0][Temperature], _pages[0][Units], _pages[0][AxisMap]) = (25, 0x80, 0x24);
        (_pages[1][AccelConfig], _pages[1][GyroConfig]) = (0x0D, 0x38);
        (_page, _bootedAt) = (0, Now + 0.65);
    }

    private protected override void CatchUp()
    {
        double period = 0.01 / (1 + ClockError), latest = Math.Floor((Now / period) + 1e-6) * period;
        if (CurrentMode == ConfigMode || Now < _switchedAt || latest <= _lastSample || !TryMeasure(_lastSample = latest, out (Vector3 Acceleration, Vector3 Rotation) reading))
            return;

        float rangeG = 2 << (_pages[1][AccelConfig] & 3), countsPerG = (_pages[0][Units] & 1) != 0 ? 1000 : 100 * ImuSample.StandardGravity;
        float rangeDps = 2000 >> (_pages[1][GyroConfig] & 7), countsPerDps = ((_pages[0][Units] & 2) != 0 ? float.DegreesToRadians(900) : 16) * 2000 / rangeDps;
        for (int axis = 0; axis < 3; axis++)
        {
            if (CurrentMode is not (2 or 3 or 6))
                Put(Accel + (2 * axis), Math.Clamp(reading.Acceleration[axis], -rangeG, rangeG) * countsPerG);
            if (CurrentMode is not (1 or 2 or 4 or 9 or 10))
                Put(Gyro + (2 * axis), Math.Clamp(reading.Rotation[axis], -rangeDps, rangeDps) * countsPerDps);
        }
    }

    private protected override byte ReadRegister(byte register)
    {
        if (register == Page)
            return (byte)_page;
        bool spiked = _page == 0 && register is >= Accel and <= DataEnd && SpikeChance > 0 && _spikes.NextDouble() < SpikeChance;
        return (byte)(_pages[_page][register] | (spiked ? 0x80 : 0));
    }

    private protected override void WriteRegister(byte register, byte value)
    {
        if (register == Page)
            _page = value & 1;
        else if (_page == 0 && register == Mode)
            Switch(value);
        else if (_page == 0 && register == Trigger && (value & 0x20) != 0)
            PowerCycle();
        else if (CurrentMode == ConfigMode && register > (_page == 0 ? LastReadOnly : Page))
            _pages[_page][register] = value;
    }

    private void Switch(byte mode)
    {
        _pages[0][Mode] = mode;
        _pages[0].AsSpan(Accel..(DataEnd + 1)).Clear();
        _switchedAt = Now + (CurrentMode == ConfigMode ? 0.019 : 0.007);
        if (CurrentMode >= FirstFusionMode)
            (_pages[1][AccelConfig], _pages[1][GyroConfig]) = (0x0D, 0x38);
    }

    private void Put(int register, float counts) => BinaryPrimitives.WriteInt16LittleEndian(_pages[0].AsSpan(register), short.CreateSaturating(MathF.Round(counts)));
}

using System.Device.I2c;
using EdgeHar.Daemon.Configuration;
using EdgeHar.Sensors;
using EdgeHar.Sensors.Chips;
using EdgeHar.Sensors.Emulation;

namespace EdgeHar.Daemon.Pipeline;

/// <summary>What the real driver talks to: a bus, or an emulated chip on a simulated clock.</summary>
internal sealed record SensorSource(Func<int, I2cDevice> Open, SensorClock Clock) : IDisposable
{
    private FileStream? _claim;

    /// <summary>True once a replay or a script has been played.</summary>
    public Func<bool> IsFinished { get; init; } = () => false;

    public EmulatedChip? Chip { get; private init; }

    /// <summary>The demo's wearer.</summary>
    public SyntheticWearer? Wearer { get; init; }

    public static SensorSource Hardware(int bus) => Unclaimed(bus) with { _claim = Claim($"/dev/i2c-{bus}") };

    /// <summary>A real bus without its lock, for the doctor, which reports a busy bus instead of refusing it.</summary>
    public static SensorSource Unclaimed(int bus) => new(address => I2cDevice.Create(new I2cConnectionSettings(bus, address)), new SensorClock());

    public static SensorSource Emulated(IMotion motion, Settings settings, double speed)
    {
        var clock = new SimulatedClock(speed);
        int address = settings.I2cAddress ?? ChipFinder.Addresses(settings.Chip)[0];
        EmulatedChip chip = ChipFinder.Addresses(ImuChip.Bno055).Contains(address) ? new EmulatedBno055(motion, clock, address) : new EmulatedMpu6050(motion, clock, address);
        return new SensorSource(chip.Open, clock) { Chip = chip };
    }

    /// <summary>Two programs draining one FIFO would each get half the samples, so the bus's device file is locked. Others ignore the lock.</summary>
    public static FileStream? Claim(string device)
    {
        try
        {
            return Lock(device);
        }
        catch (IOException error) when (StateDirectory.IsLocked(error))
        {
            throw new SettingsException($"Another edgehar is reading the sensor on {device}. Use its live page, or stop it first: sudo systemctl stop edgehar");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null; // The driver reports a missing or forbidden bus.
        }
    }

    public static FileStream Lock(string device) => new(device, FileMode.Open, FileAccess.ReadWrite, FileShare.None);

    public Imu NewImu(Settings settings) => new(Open, Clock, settings.Chip, settings.I2cAddress);

    public void Dispose() => _claim?.Dispose();
}

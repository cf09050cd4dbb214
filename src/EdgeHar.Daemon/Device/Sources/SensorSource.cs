using System.Device.I2c;
using EdgeHar.Daemon.Device.Sources.Streams;
using EdgeHar.Sensors;
using EdgeHar.Sensors.Chips;
using EdgeHar.Sensors.Emulation;

namespace EdgeHar.Daemon.Device.Sources;

/// <summary>Where samples come from: a bus or a stream, or an emulated chip or phone on a simulated clock.</summary>
internal sealed record SensorSource(Func<int, I2cDevice> Open, SensorClock Clock) : IDisposable
{
    /// <summary>True once a replay or a script has been played.</summary>
    public Func<bool> IsFinished { get; init; } = () => false;

    public EmulatedChip? Chip { get; private init; }

    /// <summary>Null for a chip.</summary>
    public StreamReceiver? Stream { get; private init; }

    public bool IsEmulated => Chip is not null || Phone is not null;

    /// <summary>A real chip's buffer is small, so it must be read whether or not anything takes its samples.</summary>
    public bool CanWait => IsEmulated || Stream is not null;

    /// <summary>What to add to a sample's time to get the time on <see cref="Clock"/>.</summary>
    public double ClockOffset => Stream?.ClockOffset ?? 0;

    /// <summary>The present, on the samples' clock.</summary>
    public double Now => Clock.Seconds - ClockOffset;

    /// <summary>The demo's wearer.</summary>
    public SyntheticWearer? Wearer { get; init; }

    /// <summary>Null for an emulated chip.</summary>
    public BusLock? Lock { get; private init; }

    private EmulatedPhone? Phone { get; init; }

    public static SensorSource Streamed(SensorClock clock) =>
        new(_ => throw new InvalidOperationException("A stream has no bus."), clock) { Stream = new StreamReceiver(clock) };

    public static SensorSource Real(Settings settings) =>
        settings.Source == SourceKind.Stream ? Streamed(new SensorClock()) : Hardware(settings.I2cBus);

    /// <summary>A real bus, which need not exist yet. One that another edgehar holds is refused.</summary>
    public static SensorSource Hardware(int bus)
    {
        SensorSource source = Unclaimed(bus);
        try
        {
            source.Lock?.Take();
        }
        catch (BusBusyException error)
        {
            throw new SettingsException(error.Message);
        }
        catch (Exception error) when (Files.IsFailure(error))
        {
            // The driver keeps trying, and reports a missing or forbidden bus.
        }

        return source;
    }

    /// <summary>A real bus that is not locked until it is used.</summary>
    public static SensorSource Unclaimed(int bus) => Locking(
        $"/dev/i2c-{bus}",
        address => I2cDevice.Create(new I2cConnectionSettings(bus, address)),
        new SensorClock());

    /// <summary>Locks <paramref name="device"/> whenever an address is opened, and holds it until disposed.</summary>
    public static SensorSource Locking(string device, Func<int, I2cDevice> open, SensorClock clock)
    {
        var busLock = new BusLock(device);
        return new SensorSource(LockAndOpen, clock) { Lock = busLock };

        I2cDevice LockAndOpen(int address)
        {
            busLock.Take();
            return open(address);
        }
    }

    public static SensorSource Emulated(IMotion motion, Settings settings, double speed)
    {
        var clock = new SimulatedClock(speed);
        if (settings.Source == SourceKind.Stream)
        {
            SensorSource streamed = Streamed(clock);
            return streamed with { Phone = new EmulatedPhone(motion, streamed.Stream!, clock) };
        }

        int address = settings.I2cAddress ?? BusSurvey.Addresses(settings.Chip)[0];
        EmulatedChip chip = BusSurvey.Addresses(ImuChip.Bno055).Contains(address)
            ? new EmulatedBno055(motion, clock, address)
            : new EmulatedMpu6050(motion, clock, address);
        return new SensorSource(chip.Open, clock) { Chip = chip };
    }

    public Imu NewImu(Settings settings) => new(Open, Clock, settings.Chip, settings.I2cAddress);

    public ISampleSource NewReader(Settings settings) => Phone ?? (ISampleSource?)Stream ?? NewImu(settings);

    public void Dispose() => Lock?.Dispose();
}

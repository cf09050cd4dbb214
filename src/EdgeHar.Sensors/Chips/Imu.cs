using System.Device.I2c;

namespace EdgeHar.Sensors.Chips;

/// <summary>
/// An MPU6050 or BNO055 at 100 Hz, ±16 g and ±2000 °/s that looks after itself: it finds the chip, throws away
/// impossible readings, and sets the chip up again after any fault. Faults show in <see cref="Health"/>, never as exceptions.
/// </summary>
public sealed class Imu : IDisposable
{
    private const double FaultShownSeconds = 3, SilenceSeconds = 1, DeadSeconds = 2, RateTolerance = 0.025;
    private const int FailuresToReconnect = 3;

    private static readonly TimeSpan SearchInterval = TimeSpan.FromMilliseconds(500);

    private readonly Func<int, I2cDevice> _open;
    private readonly IReadOnlyList<int> _addresses;
    private readonly SensorClock _clock;
    private readonly ImuSample[] _samples = new ImuSample[128];
    private readonly SampleScreen _screen = new();
    private readonly RateMeter _rate = new();
    private FoundChip? _chip;
    private string? _chipName;
    private (SensorState State, string? Detail, double Until) _fault = (SensorState.Starting, null, double.NegativeInfinity);
    private SensorState _lastRejection = SensorState.Frozen;
    private double _nextPoll, _startedAt, _lastGoodAt = double.NegativeInfinity;
    private long _rejected, _starts;
    private int _failures;

    /// <summary>Looks for either chip on a bus, such as 1 for the Pi's <c>/dev/i2c-1</c>.</summary>
    public Imu(int bus)
        : this(address => I2cDevice.Create(new I2cConnectionSettings(bus, address)), new SensorClock())
    {
    }

    /// <summary>Looks for a chip through <paramref name="open"/>, which makes the device for an address.</summary>
    public Imu(Func<int, I2cDevice> open, SensorClock clock, ImuChip? chip = null, int? address = null) =>
        (_open, _clock, _addresses) = (open, clock, address is { } only ? [only] : ChipFinder.Addresses(chip));

    /// <summary>The state after the last <see cref="Read"/>.</summary>
    public SensorHealth Health { get; private set; }

    /// <summary>Waits for the next samples: at most half a second, and none while the sensor is faulty. The span holds until the next call.</summary>
    public ReadOnlySpan<ImuSample> Read()
    {
        if (_nextPoll > _clock.Seconds)
            _clock.Sleep(TimeSpan.FromSeconds(_nextPoll - _clock.Seconds));

        int count = 0;
        try
        {
            count = _chip is null ? Connect() : Poll(_chip.Driver);
        }
        catch (Exception error) when (ChipFinder.IsBusFailure(error))
        {
            Recover(error);
        }

        // Polls keep to a grid, so that late wake-ups do not add up to a low rate.
        double now = _clock.Seconds;
        _nextPoll = Math.Max(_nextPoll + (_chip?.Driver.PollInterval ?? SearchInterval).TotalSeconds, _chip is null ? now + SearchInterval.TotalSeconds : now);
        bool delivering = now - _lastGoodAt < DeadSeconds, faulty = now < _fault.Until || !delivering;
        Health = new SensorHealth(faulty ? _fault.State : SensorState.Ok, delivering, _chipName, _rate.RateHz, _rejected, Math.Max(0, _starts - 1), faulty ? _fault.Detail : null);
        return _samples.AsSpan(0, count);
    }

    /// <summary>Closes the device.</summary>
    public void Dispose()
    {
        _chip?.Device.Dispose();
        _chip = null;
        _rate.Restart();
    }

    private int Connect()
    {
        string reason = "";
        foreach (int address in _addresses)
        {
            try
            {
                _chip ??= ChipFinder.Identify(_open, address, _clock);
            }
            catch (Exception error) when (ChipFinder.IsBusFailure(error))
            {
                reason = $" ({error.Message.TrimEnd('.')})";
            }
        }

        if (_chip is null)
            throw new ChipFaultException(SensorState.Disconnected, $"No MPU6050 or BNO055 answers{reason}. Check the wiring, or run edgehar doctor.");

        // Until the set-up is through, a single failure means starting over.
        _failures = FailuresToReconnect;
        _chip.Driver.Start();
        (_chipName, _failures, _starts) = (_chip.ToString(), 0, _starts + 1);
        _nextPoll = _startedAt = _clock.Seconds;
        return 0;
    }

    private int Poll(IImuDriver driver)
    {
        if (_failures > 0)
        {
            driver.Resynchronise();
            _rate.Restart();
        }

        int read = driver.Read(_samples), kept = 0;
        double now = _clock.Seconds;
        _failures = 0;
        _rate.Count(read, now);
        foreach (ImuSample sample in _samples.AsSpan(0, read))
        {
            if (_screen.Check(sample) is not { } fault)
            {
                (_samples[kept++], _lastGoodAt, _lastRejection) = (sample, now, SensorState.Frozen);
                continue;
            }

            (_rejected, _lastRejection) = (_rejected + 1, fault);
            if (fault == SensorState.Spikes)
                Show(fault, "Some readings are impossible. For a BNO055 on a Pi, use the i2c-gpio overlay.");
        }

        if (now - Math.Max(_lastGoodAt, _startedAt) > SilenceSeconds)
            throw new ChipFaultException(_lastRejection, "The chip answers, but gives no believable readings. Check its power supply.");
        if (_rate.RateHz > 0 && Math.Abs((_rate.RateHz / IImuDriver.RateHz) - 1) > RateTolerance && kept > 0 && (now >= _fault.Until || _fault.State == SensorState.WrongRate))
            Show(SensorState.WrongRate, "The sample rate is off: the chip's clock is poor, or the bus is too slow.");
        return kept;
    }

    private void Recover(Exception error)
    {
        SensorState state = (error as ChipFaultException)?.State ?? (++_failures < FailuresToReconnect ? SensorState.BusErrors : SensorState.Disconnected);
        Show(state, error.Message);
        _rate.Restart();

        // A lone failed transfer or an overflow costs a few samples; setting up again would cost a whole window.
        if (state != SensorState.Overflow && (state != SensorState.BusErrors || _failures >= FailuresToReconnect))
            Dispose();
    }

    private void Show(SensorState state, string detail) => _fault = (state, detail, _clock.Seconds + FaultShownSeconds);
}

using EdgeHar.Daemon.Device.Sources;
using EdgeHar.Sensors.Chips;

namespace EdgeHar.Daemon.Commands.Doctor;

/// <summary>The doctor's search for the bus and the chip. It stops where there is nothing more to see.</summary>
internal sealed class SensorChecks(Settings settings, SensorSource bus)
{
    private const int ClockAddress = 0x68;
    private const string MoveChip = "Tie the MPU6050's AD0 to 3.3 V to move it to 0x69.";

    /// <summary>The folder that holds <c>sys</c>.</summary>
    public string Root { get; init; } = "/";

    /// <summary>Whether <see cref="Run"/> found that another edgehar holds the bus.</summary>
    public bool IsServiceRunning { get; private set; }

    public IEnumerable<Finding> Run()
    {
        Finding access = CheckAccess();
        yield return access;
        if (!access.IsOk)
            yield break;

        IReadOnlyList<BusDevice> devices = BusSurvey.Run(bus.Open, bus.Clock);
        bool isClearOfClock = devices.Any(each => each is { Chip: not null, Address: not ClockAddress });
        if (!isClearOfClock && BusSurvey.BatteryBoard(bus.Open) is { } board)
            yield return Finding.Warning("battery", $"A {board} seems to be fitted, whose clock is at 0x68 too. {MoveChip}");

        IReadOnlyList<int> wanted = settings.I2cAddress is { } only ? [only] : BusSurvey.Addresses(settings.Chip);
        if (devices.FirstOrDefault(each => each.Chip is not null && wanted.Contains(each.Address)) is not { Chip: { } chip } found)
        {
            yield return Finding.Problem("sensor", WhyNoChip(devices.MaxBy(each => each.Chip is not null)));
            yield break;
        }

        yield return Describe(found);
        foreach (Finding finding in new SignalChecks(settings, bus, Root).Run(chip))
            yield return finding;
    }

    /// <summary>What a failure to lock the bus's device means.</summary>
    public static Finding ExplainNoAccess(string device, Exception error) => error switch
    {
        BusBusyException => Finding.Warning(
            "i2c",
            "The service is using the sensor, so it was not examined. "
            + "See its live page, or run sudo systemctl stop edgehar first."),
        UnauthorizedAccessException => Finding.Problem(
            "i2c",
            $"This user may not open {device}. Run sudo adduser $USER i2c and log in again."),
        _ => Finding.Problem(
            "i2c",
            $"{device} is missing, so I2C is off. "
            + "Run sudo raspi-config nonint do_i2c 0, or correct i2c_bus."),
    };

    private static Finding Describe(BusDevice chip) => $"{chip}".Contains("clone", StringComparison.Ordinal)
        ? Finding.Warning("sensor", $"Found a {chip}. It is supported; if its readings prove noisy, try another board.")
        : Finding.Ok("sensor", $"Found the {chip}.");

    private static string WhyNoChip(BusDevice? other) => other switch
    {
        { Chip: not null } =>
            $"There is a {other}, but the settings look elsewhere. Set chip and i2c_address to auto.",
        not null =>
            $"Something answers at 0x{other.Address:X2}, but it is not an MPU6050 or a BNO055. "
            + $"It may be a real-time clock, as on a battery board such as the PiSugar 3, X728 or PiJuice. {MoveChip}",
        _ => "Nothing answers at 0x68, 0x69, 0x28 or 0x29. Check 3.3 V, ground, and that SDA and SCL are not swapped.",
    };

    private Finding CheckAccess()
    {
        string device = $"/dev/i2c-{settings.I2cBus}";
        try
        {
            bus.Lock?.Take();
            return Finding.Ok("i2c", $"{device} can be opened.");
        }
        catch (Exception error) when (Files.IsFailure(error))
        {
            IsServiceRunning = error is BusBusyException;
            return ExplainNoAccess(device, error);
        }
    }
}

using System.Numerics;
using System.Runtime.InteropServices;
using EdgeHar.Daemon.Commands;
using EdgeHar.Daemon.Commands.Doctor;
using EdgeHar.Daemon.Common.Configuration;
using EdgeHar.Daemon.Common.Platform;
using EdgeHar.Daemon.Device.Outlets.Panel;
using EdgeHar.Daemon.Device.Sources;
using EdgeHar.Sensors.Emulation;

namespace EdgeHar.Tests.Daemon;

public sealed class DoctorTests : IDisposable
{
    private static readonly Settings Wired = new() { ButtonPin = 17, BuzzerPin = 27, LedPin = 22 };

    private readonly TempFolder _root = new();
    private readonly SimulatedClock _clock = new();
    private readonly FakePins _pins = new();

    private PanelChecks Panel => new(Wired, _pins.Open, _clock);

    public void Dispose() => _root.Dispose();

    [Theory]
    [InlineData(0x57, 0x68, "PiSugar 3")]
    [InlineData(0x36, 0x68, "X728")]
    [InlineData(0x57, 0x69, null)]
    public void A_battery_boards_clock_is_named_unless_the_chip_is_out_of_its_way(int gaugeAddress, int chipAddress, string? board)
    {
        var still = new SyntheticWearer([(Act.Standing, TestDevice.ForEver)]);
        using var chip = new EmulatedMpu6050(still, _clock, chipAddress);
        using var gauge = new EmulatedMpu6050(still, _clock, gaugeAddress);
        using var bus = SensorSource.Locking(_root.Write("dev/i2c-1", ""), at => (at == gaugeAddress ? gauge : chip).Open(at), _clock);
        Finding? clash = new SensorChecks(new Settings(), bus) { Root = _root.Path }.Run().SingleOrDefault(each => each.Check == "battery");

        Assert.Equal(board is not null, clash is not null);
        Assert.True(clash is null || (clash.Message.Contains(board) && clash.Message.Contains("AD0")));
    }

    [Theory]
    [InlineData("healthy", "ok", "Found the MPU6050 at 0x68")]
    [InlineData("healthy", "ok", "gravity reads 1.00 g")]
    [InlineData("bno055 on the overlay", "ok", "Found the BNO055 at 0x28")]
    [InlineData("i2c off", "problem", "raspi-config")]
    [InlineData("in use", "warning", "systemctl stop edgehar")]
    [InlineData("unplugged", "problem", "SDA and SCL")]
    [InlineData("loose wire", "problem", "loose wire")]
    [InlineData("wrong address", "problem", "MPU6050 at 0x68, but the settings look elsewhere")]
    [InlineData("stranger", "problem", "real-time clock")]
    [InlineData("clone", "warning", "clone 0x98")]
    [InlineData("bno055", "problem", "dtoverlay=i2c-gpio")]
    [InlineData("bno055 on the overlay with spikes", "problem", "dtoverlay=i2c-gpio")]
    [InlineData("offset", "warning", "1.30 g. If the sensor was still, it has an offset")]
    [InlineData("double scale", "problem", "replace the board")]
    [InlineData("slow bus", "problem", "i2c_arm_baudrate=100000")]
    public void Each_fault_of_the_sensor_gets_its_advice(string fault, string worst, string advice)
    {
        const string Adapter = "sys/bus/i2c/devices/i2c-1";
        _root.Write(fault == "i2c off" ? "dev/i2c-2" : "dev/i2c-1", "");
        _root.Write($"{Adapter}/name", fault.Contains("overlay") ? "i2c-gpio" : "bcm2835 (i2c@7e804000)");
        byte[] bigEndianHertz = fault == "slow bus" ? [0, 0, 0x27, 0x10] : [0, 1, 0x86, 0xA0];
        _root.Write($"{Adapter}/of_node/clock-frequency", bigEndianHertz);
        using var service = new BusLock(_root["dev/i2c-1"]);
        if (fault == "in use")
            service.Take();

        using EmulatedChip chip = ChipWith(fault);
        using var bus = SensorSource.Locking(_root["dev/i2c-1"], chip.Open, _clock);
        var settings = new Settings { I2cAddress = fault == "wrong address" ? 0x69 : null };
        var checks = new SensorChecks(settings, bus) { Root = _root.Path };
        Finding[] findings = [.. checks.Run()];

        Assert.Contains(findings, finding => finding.Status == worst && finding.Message.Contains(advice));
        Assert.Equal(worst == "problem", findings.Any(finding => finding.IsProblem));
        Assert.Equal(fault == "in use", checks.IsServiceRunning);
    }

    [Fact]
    public void A_forbidden_bus_gets_its_group_named()
    {
        Finding finding = SensorChecks.ExplainNoAccess("/dev/i2c-1", new UnauthorizedAccessException());
        Has("problem", "adduser $USER i2c", finding);
    }

    [Fact]
    public void A_32_bit_system_and_a_weak_supply_are_named()
    {
        Has("ok", "64-bit", SystemChecks.Run(Architecture.Arm64, _root.Path).Single());
        _root.Write("sys/class/hwmon/hwmon1/name", "rpi_volt\n");
        _root.Write("sys/class/hwmon/hwmon1/in0_lcrit_alarm", "1\n");
        Assert.Collection(
            SystemChecks.Run(Architecture.Arm, _root.Path),
            system => Has("problem", "64-bit Raspberry Pi OS", system),
            power => Has("warning", "stronger supply", power));
    }

    [Theory]
    [InlineData("Power save: on", true)]
    [InlineData("Power save: off", false)]
    public void Wifi_that_saves_power_is_named(string iwSays, bool warns)
    {
        _root.Write("sys/class/net/wlan0/wireless/link", "");
        _root.Write("sys/class/net/eth0/mtu", "");
        AddProgram("usr/sbin/iw", prints: iwSays);

        Finding[] wifi = [.. SystemChecks.Run(Architecture.Arm64, _root.Path).Where(finding => finding.Check == "wifi")];
        Assert.Equal(warns ? ["wlan0"] : [], wifi.Select(finding => finding.Message.Split(' ')[0]));
    }

    [Theory]
    [InlineData("Storage=volatile", true, true)]
    [InlineData("Storage=volatile\nStorage=persistent", false, false)]
    [InlineData("#Storage=auto", true, false)]
    [InlineData("#Storage=auto", false, true)]
    public void A_journal_in_memory_is_named(string settings, bool hasFolderOnDisk, bool warns)
    {
        _root.Write("run/systemd/journal/flushed", "");
        _root.Write(hasFolderOnDisk ? "var/log/journal/file" : "var/log/file", "");
        AddProgram("usr/bin/systemd-analyze", prints: $"[Journal]\n{settings}");
        Assert.Equal(warns, SystemChecks.Run(Architecture.Arm64, _root.Path).Any(finding => finding.Check == "journal"));
    }

    [Theory]
    [InlineData("Etc/UTC", "warning")]
    [InlineData("Europe/London", "warning")]
    [InlineData("Europe/Paris", "ok")]
    public void A_time_zone_that_nobody_chose_is_named(string zone, string status) =>
        Has(status, "The time zone is", SystemChecks.Zone(Needs.Zone(zone)));

    [Fact]
    public void The_pins_are_opened_in_silence_and_released()
    {
        Has("ok", "GPIO 17, 27, 22 can be opened", Panel.Open(serviceIsRunning: false));
        Assert.Empty(_pins.Rises);
        Assert.Equal(0, _pins.OpenDrivers);
    }

    [Fact]
    public void Pins_that_are_unset_unusable_or_miswired_get_their_advice()
    {
        var unset = new PanelChecks(new Settings(), _pins.Open, _clock);
        Has("warning", "Set button_pin", unset.Open(serviceIsRunning: false));
        var broken = new PanelChecks(Wired, () => throw new IOException("libgpiod is missing."), _clock);
        Has("problem", "libgpiod is missing", broken.Open(serviceIsRunning: true));
        _pins.IsGrounded = _ => true;
        Has("problem", "held down", Panel.Open(serviceIsRunning: false));
    }

    [Theory]
    [InlineData(true, "warning", "systemctl stop edgehar")]
    [InlineData(false, "problem", "GPIO 27 is in use")]
    public void Pins_that_another_program_holds_are_left_as_they_are(bool isService, string status, string advice)
    {
        using var holder = new PanelPins(_pins.Open(), Wired) { Buzzer = true };
        Has(status, advice, Panel.Open(isService));
        Assert.Equal([27], _pins.High);
        Assert.Equal(1, _pins.OpenDrivers);
    }

    [Theory]
    [InlineData(5, 5.2, "ok", "saw the press")]
    [InlineData(99, 99, "problem", "No press was seen")]
    [InlineData(5, 99, "problem", "held down")]
    public void The_trial_beeps_and_waits_for_a_press(double down, double up, string status, string message)
    {
        _pins.IsGrounded = _ => _clock.Seconds >= down && _clock.Seconds < up;
        Finding[] findings = [.. Panel.TryOut(TextWriter.Null, CancellationToken.None)];
        Assert.Equal(["buzzer", "led", "button"], findings.Select(finding => finding.Check));
        Has(status, message, findings[^1]);
        Assert.Equal([27, 22, 27, 22, 27, 22], _pins.Rises);
        Assert.Empty(_pins.High);
    }

    [Theory]
    [InlineData(true, false, false, "y", true)]
    [InlineData(true, false, false, " Yes", true)]
    [InlineData(true, false, false, "", false)]
    [InlineData(true, true, false, null, false)]
    [InlineData(false, false, false, null, false)]
    [InlineData(false, true, true, null, true)]
    public void Only_a_person_at_a_terminal_is_asked(bool atTerminal, bool json, bool flag, string? answer, bool tried)
    {
        using var log = new StringWriter();
        var terminal = new Terminal(TextWriter.Null, log, () => new StringReader(answer)) { IsInteractive = atTerminal };
        Assert.Equal(tried, new DoctorCommand(terminal, json, flag).WantsPanelTest());
        Assert.Equal(answer is not null, log.ToString().Contains("[y/N]"));
    }

    private static void Has(string status, string message, Finding finding)
    {
        Assert.Contains(message, finding.Message);
        Assert.Equal(status, finding.Status);
    }

    /// <summary>This process does not write the program, since another test's fork could hold it open and keep it from running.</summary>
    private void AddProgram(string path, string prints)
    {
        Needs.Linux();
        Programs.Run("install", "-D", "-m", "755", _root.Write("script", $"#!/bin/sh\necho '{prints}'\n"), _root[path]);
    }

    private EmulatedChip ChipWith(string fault)
    {
        var wearer = new SyntheticWearer([(Act.Standing, 99)]);
        return fault switch
        {
            "clone" => new EmulatedMpu6050(wearer, _clock, identity: 0x98),
            "stranger" => new EmulatedMpu6050(wearer, _clock, identity: 0),
            "unplugged" => new EmulatedMpu6050(wearer, _clock) { Unplugged = true },
            "loose wire" => new EmulatedMpu6050(wearer, _clock) { TransfersBeforeFailure = 90, FailingTransfers = 2 },
            "bno055" or "bno055 on the overlay" => new EmulatedBno055(wearer, _clock),
            "bno055 on the overlay with spikes" => new EmulatedBno055(wearer, _clock) { SpikeChance = 0.01 },
            "offset" => AtRest(1.3f),
            "double scale" => AtRest(2),
            _ => new EmulatedMpu6050(wearer, _clock),
        };

        EmulatedChip AtRest(float g) => new EmulatedMpu6050(new Motion(time => new(time, g * Vector3.UnitX, default)), _clock);
    }
}

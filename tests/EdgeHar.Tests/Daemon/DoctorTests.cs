using System.Runtime.InteropServices;
using EdgeHar.Daemon.Commands;
using EdgeHar.Daemon.Configuration;
using EdgeHar.Daemon.Diagnosis;
using EdgeHar.Daemon.Pipeline;
using EdgeHar.Sensors.Emulation;

namespace EdgeHar.Tests.Daemon;

public class DoctorTests
{
    [Theory]
    [InlineData("healthy", "ok", "gravity reads 1.00 g")]
    [InlineData("32-bit", "problem", "64-bit Raspberry Pi OS")]
    [InlineData("i2c off", "problem", "raspi-config")]
    [InlineData("forbidden", "problem", "adduser $USER i2c")]
    [InlineData("in use", "warning", "systemctl stop edgehar")]
    [InlineData("unplugged", "problem", "SDA and SCL")]
    [InlineData("wrong address", "problem", "MPU6050 at 0x68, but the settings look elsewhere")]
    [InlineData("stranger", "problem", "real-time clock")]
    [InlineData("clone", "warning", "clone 0x98")]
    [InlineData("bno055 on the hardware bus", "problem", "dtoverlay=i2c-gpio")]
    [InlineData("bno055 with spikes", "problem", "dtoverlay=i2c-gpio")]
    [InlineData("slow bus", "problem", "i2c_arm_baudrate=100000")]
    public void Each_fault_gets_its_advice(string fault, string worst, string advice)
    {
        using var root = new TempFolder();
        root.Write("dev/gpiomem", "");
        root.Write(fault == "i2c off" ? "dev/i2c-2" : "dev/i2c-1", "");
        root.Write("sys/bus/i2c/devices/i2c-1/name", fault.Contains("spikes") ? "i2c-gpio" : "bcm2835 (i2c@7e804000)");
        root.Write("sys/bus/i2c/devices/i2c-1/of_node/clock-frequency", fault == "slow bus" ? [0, 0, 0x27, 0x10] : [0, 1, 0x86, 0xA0]);
        using FileStream? service = fault == "in use" ? SensorSource.Claim(root["dev/i2c-1"]) : null;

        (var clock, var wearer) = (new SimulatedClock(), new SyntheticWearer([(Act.Standing, 99)]));
        using EmulatedChip chip = fault.StartsWith("bno055", StringComparison.Ordinal)
            ? new EmulatedBno055(wearer, clock) { SpikeChance = fault.Contains("spikes") ? 0.01 : 0 }
            : new EmulatedMpu6050(wearer, clock, identity: fault switch { "clone" => 0x98, "stranger" => 0, _ => 0x68 }) { Unplugged = fault == "unplugged" };
        Finding[] findings = [.. new HardwareChecks(new Settings { ButtonPin = 17, I2cAddress = fault == "wrong address" ? 0x69 : null }, new SensorSource(chip.Open, clock))
        {
            Root = root.Path,
            Architecture = fault == "32-bit" ? Architecture.Arm : Architecture.Arm64,
            OpenDevice = path => fault == "forbidden" ? throw new UnauthorizedAccessException() : new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None),
        }.Run()];

        Assert.Contains(findings, finding => finding.Status == worst && finding.Message.Contains(advice));
        Assert.Equal(worst == "problem", findings.Any(finding => finding.Status == "problem"));
    }
}

using System.Net;
using EdgeHar.Daemon.Commands.Control;
using EdgeHar.Daemon.Commands.Doctor;
using EdgeHar.Daemon.Common.Platform;
using EdgeHar.Daemon.Device.Outlets.Panel;
using EdgeHar.Daemon.Device.Sources;
using EdgeHar.Sensors;

namespace EdgeHar.Daemon.Commands.Setup;

/// <summary>Finds the chip and tries the button and the buzzer, or else chooses a phone as the sensor.</summary>
internal sealed class SensorStep(ManagedService service, Answers answers, SetupOptions options, Prompts prompts)
{
    /// <summary>The Pi's own bus, and the overlay's that a BNO055 needs. Others may belong to a screen or a camera.</summary>
    private static readonly int[] UsualBuses = [1, 3];

    private static readonly (string Name, string Pin)[] Diagram = [("button_pin", "17"), ("buzzer_pin", "27"), ("led_pin", "22")];

    /// <summary>Returns whether all that was tried works.</summary>
    public bool Run(CancellationToken cancellation)
    {
        if (answers.Settings.Source == SourceKind.I2c && TryWiredSensor(cancellation) is { } works)
            return works;

        answers.Set("source", "stream");
        answers.Ask("worn_at", "Where is the phone worn: waist, chest or pocket?", usual: "pocket");
        if (answers.Settings.HttpAddress.Equals(IPAddress.Loopback))
        {
            prompts.Say("The live page will be opened to your network, so that the phone can send to it. It needs a token.");
            answers.Set("http_address", "0.0.0.0");
        }

        return true;
    }

    private static bool HasChip(Finding[] findings) => findings.Any(finding => finding is { Check: "sensor", IsProblem: false });

    /// <summary>Returns null if there is no chip, and the owner wants a phone in its place.</summary>
    private bool? TryWiredSensor(CancellationToken cancellation)
    {
        prompts.Say("Looking for the sensor. Keep it still for a few seconds.");
        Finding[] sensor = WithHardware(_ => FindChip(), cancellation);
        prompts.Say(sensor);
        bool mayUsePhone = !HasChip(sensor) && !answers.IsFlagged("source");
        if (mayUsePhone && prompts.Confirm("No chip was found. Use a phone as the sensor?", usual: false))
            return null;

        // It may have been set for a phone.
        if (answers["worn_at"] is not null)
            answers.Ask("worn_at", "Where is the sensor worn: waist, chest or pocket?");
        return TryPanel(cancellation) && HasChip(sensor) && !sensor.Any(finding => finding.IsProblem);
    }

    /// <summary>No question is asked while the service is stopped, and no signal can leave it so.</summary>
    private Finding[] WithHardware(Func<CancellationToken, Finding[]> work, CancellationToken cancellation)
    {
        using var signals = new StopSignals(cancellation);
        Finding[] findings = [];
        service.WhileStopped(() => findings = work(signals.Token));
        return signals.Token.IsCancellationRequested ? throw new IOException("Setup was stopped. The settings are unchanged.") : findings;
    }

    private Finding[] FindChip()
    {
        Settings settings = answers.Settings;
        if (service.IsPackaged && !Path.Exists("/dev/i2c-1") && Programs.TryRun("raspi-config", "nonint", "do_i2c", "0") is not null)
            prompts.Say("I2C was off, and is now on.");

        Finding[] asSet = Examine(settings);
        if (HasChip(asSet) || answers.IsFlagged("i2c_bus"))
            return asSet;

        foreach (int bus in UsualBuses.Where(bus => bus != settings.I2cBus))
        {
            Finding[] elsewhere = Examine(settings with { I2cBus = bus });
            if (!HasChip(elsewhere))
                continue;

            answers.Set("i2c_bus", $"{bus}");
            return elsewhere;
        }

        return asSet;

        static Finding[] Examine(Settings settings)
        {
            using var bus = SensorSource.Unclaimed(settings.I2cBus);
            return [.. new SensorChecks(settings, bus).Run()];
        }
    }

    private bool TryPanel(CancellationToken cancellation)
    {
        const string Question = "Are the button, the buzzer and the LED wired as in the diagram, to GPIO 17, 27 and 22?";
        bool isUndecided = Diagram.All(part => answers[part.Name] is null);

        // A pin is driven only on somebody's word.
        if (options.HasPanel ?? (isUndecided && prompts.Consents(Question)))
        {
            foreach ((string name, string pin) in Diagram.Where(part => !answers.IsFlagged(part.Name)))
                answers.Set(name, pin);
        }

        Settings settings = answers.Settings;
        var panel = new PanelChecks(settings, GpioChip.Open, new SensorClock());
        Finding[] findings = settings.Pins is [] ? [panel.Open(serviceIsRunning: false)] : WithHardware(TryOut, cancellation);
        prompts.Say(findings);
        if (findings.Any(finding => finding.IsProblem))
            return false;
        return settings.BuzzerPin is null || prompts.Confirm("Did you hear three beeps?", usual: true);

        Finding[] TryOut(CancellationToken stopping) =>
            panel.Open(serviceIsRunning: false) is { IsOk: false } fault ? [fault] : [.. panel.TryOut(prompts.Output, stopping)];
    }
}

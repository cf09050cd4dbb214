using System.Diagnostics;
using EdgeHar.Daemon.Commands.Control;
using EdgeHar.Daemon.Common.Http;
using EdgeHar.Daemon.Device.Outlets.Page;

namespace EdgeHar.Daemon.Commands.Setup;

/// <summary>The course of <c>edgehar setup</c>: the questions, the settings, and a test of the service that runs with them.</summary>
internal sealed class SetupWizard(ManagedService service, SetupOptions options, Prompts prompts)
{
    /// <summary>Returns whether a phone has answered, and nothing else is amiss.</summary>
    public async Task<bool> RunAsync(CancellationToken cancellation)
    {
        var answers = new Answers(service, options.Settings, prompts);
        if (service.Unit is null && answers.Settings.StateDirectory is { } folder && Path.Exists(folder) && StateDirectory.IsInUse(folder))
            throw new SettingsException($"An edgehar that systemd does not run is using {folder}. Stop it, and run this again.");
        if (answers.Settings.HttpPort == 0)
            throw new SettingsException("Setup tests the service through its live page, which is off. Give --http-port 8470.");
        if (service.IsPackaged && service.File != SettingsSources.SystemFile && answers["http_port"] is null)
            throw new SettingsException("Each further wearer needs a port of their own. Give one, such as --http-port 8472.");
        await ServiceClient.RefuseDuringAlertAsync(service);

        var system = new SystemStep(service, options, prompts);
        var phones = new PhoneStep(answers, options, prompts);
        prompts.Say("Enter takes the answer in brackets. You can run this again at any time.");
        answers.Ask("device_name", "What is the wearer's name, as alerts should give it?");
        system.AskForZone();
        answers.Ask("quiet_hours", "When do they sleep?");
        bool isSound = new SensorStep(service, answers, options, prompts).Run(cancellation);
        isSound &= await new BrokerStep(answers, prompts).RunAsync(cancellation);
        phones.MakeTopics();
        system.AskToTune();

        answers.Save();
        prompts.Say($"The settings are saved in {service.File}.");
        isSound &= system.Apply();
        service.Systemctl("enable");
        service.Systemctl("restart");
        await using TrialService? trial = service.Unit is null ? new TrialService(service.SourcesOfService) : null;
        phones.ShowTopics(answers.Settings);
        return await TryOutAsync(answers.Settings, phones, isSound, cancellation);
    }

    private async Task<bool> TryOutAsync(Settings settings, PhoneStep phones, bool isSound, CancellationToken cancellation)
    {
        using var client = new ServiceClient(service);
        if (settings.Source == SourceKind.Stream)
        {
            phones.ShowPushAddress(settings, PageToken.Read(StateDirectory.Unlocked(service.Folder).StreamToken));
            await AwaitSamplesAsync(client, cancellation);
        }

        bool isAnswered = await TestAsync(client, cancellation);
        ServiceStatus status = await client.StatusAsync();
        prompts.Say("");
        StatusReport.Write(status, service, prompts.Output);
        string? lack = !isAnswered ? "the test did not reach every phone, or none has answered it"
            : !status.Health.Watching ? "a phone has answered, but a fall would not be seen"
            : !isSound ? "a phone has answered, but something above does not work"
            : null;
        prompts.Say("", lack is null ? "Setup is complete: it is watching, and the test was answered." : $"Setup is NOT complete: {lack}.");
        if (service.Unit is null)
            prompts.Say($"Nothing watches once this command ends. Start the service with: {service.StartCommand}");
        return lack is null;
    }

    private async Task AwaitSamplesAsync(ServiceClient client, CancellationToken cancellation)
    {
        prompts.Say($"Waiting up to {options.Patience.TotalSeconds} s for samples.");
        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < options.Patience;)
        {
            if ((await client.StatusAsync()).Health.Watching)
            {
                prompts.Say("Samples are arriving.");
                return;
            }

            await Task.Delay(ServiceClient.Poll, cancellation);
        }

        prompts.Say("No samples have arrived. Check that the phone is recording, and is on the same network.");
    }

    private async Task<bool> TestAsync(ServiceClient client, CancellationToken cancellation)
    {
        do
        {
            prompts.Say("");
            using var signals = new StopSignals(cancellation);
            bool isAnswered = await new AlertTest(client, prompts.Output).RunAsync(options.Patience, signals.Token);
            if (isAnswered || signals.Token.IsCancellationRequested)
                return isAnswered;
        }
        while (prompts.Consents("Ring again?"));

        return false;
    }
}

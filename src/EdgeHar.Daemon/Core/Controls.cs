using EdgeHar.Daemon.Pipeline;
using EdgeHar.Runtime.Alerts;

namespace EdgeHar.Daemon.Core;

/// <summary>Carries out the commands that MQTT and the page share.</summary>
internal sealed class Controls(AlertMachine alerts, PauseKeeper pauses, LivePipeline pipeline, ILogger log)
{
    public const string Known = "acknowledge ID, acknowledge, pause, resume, test or calibrate";

    private const string NoPauseInAlert = "The device cannot be paused during an alert. Acknowledge that first.";

    /// <summary>Returns null, or why the command cannot be carried out now.</summary>
    public string? Run(Control control)
    {
        switch (control.Verb)
        {
            case Control.Acknowledge:
                Acknowledge(control.IncidentId);
                break;
            case Control.Pause:
                return Pause();
            case Control.Resume:
                pauses.Pause.End();
                break;
            case Control.Test:
                alerts.Test();
                break;
            case Control.Calibrate:
                pipeline.Calibrate();
                break;
        }

        return null;
    }

    private string? Pause()
    {
        if (pauses.Begin())
            return null;

        log.Warning(NoPauseInAlert);
        return NoPauseInAlert;
    }

    private void Acknowledge(string? id)
    {
        bool hasEnded = id is null ? alerts.AcknowledgeUnnamed() : alerts.Acknowledge(id);
        if (hasEnded || alerts.Current is not { State: not AlertState.Clear } open)
            return;

        string reason = id is null
            ? $"it is under {AlertMachine.TooYoung.TotalSeconds} s old, and the acknowledgement names no incident"
            : $"the acknowledgement was for {id}";
        log.Warning("Alert {Id} stays: {Reason}.", open.Id, reason);
    }
}

using EdgeHar.Daemon.Common.Http;
using EdgeHar.Daemon.Device.Alerts;
using EdgeHar.Daemon.Device.Outlets.Recording;
using EdgeHar.Sensors.Emulation;
using Microsoft.AspNetCore.Http;

namespace EdgeHar.Daemon.Device.Outlets.Page;

/// <summary><c>POST /api/command</c>: the shared controls, the recorder, and the demo's fall.</summary>
internal sealed class CommandRoute(
    CommandHandler commands, AlertMachine alerts, Outbox outbox, Recorder recorder, SyntheticWearer? wearer, Action ringSecond)
{
    private const string NotACommand = """Send a JSON object such as {"command": "acknowledge"}.""";
    private const string Unknown = $"The command must be record, stop_recording, ring_second, {CommandHandler.Known}.";
    private const string BadId = "The id must be an alert's own, as /api/state gives it.";

    private static readonly string BadNames =
        $"A recording needs a label and a subject, each of 1 to {Recorder.MaxNameLength} characters on one line.";

    /// <summary>Answers with the alert as it stands after the command, once the outbox has released that.</summary>
    public async Task HandleAsync(HttpContext context)
    {
        PageCommand? command = await context.TryReadJsonAsync(PageJson.Default.PageCommand);
        Refusal? refusal = command is null ? new Refusal(NotACommand) : Run(command);
        Alert alert = alerts.Current;
        await outbox.CommittedAsync();

        if (refusal is null)
            await context.SendJsonAsync(alert, PayloadJson.Default.Alert);
        else
            await context.SendTextAsync(refusal.Status, refusal.Reason);
    }

    /// <summary>Returns null, or why the command is refused.</summary>
    private Refusal? Run(PageCommand command)
    {
        switch (command.Command)
        {
            case "record" when Recorder.IsName(command.Label) && Recorder.IsName(command.Subject):
                recorder.Start(command.Label, command.Subject);
                return null;
            case "record":
                return new Refusal(BadNames);
            case "stop_recording":
                recorder.Stop();
                return null;
            case "ring_second":
                ringSecond();
                return null;
            case "fall" when wearer is not null:
                wearer.Fall();
                return null;
            case var verb when command.Id is { } id && DeviceCommand.IsAnswer(verb):
                return DeviceCommand.IsId(id) ? RunControl($"{verb} {id} {command.By}") : new Refusal(BadId);
            default:
                return RunControl(command.Command);
        }
    }

    private Refusal? RunControl(string text)
    {
        if (DeviceCommand.Parse(text) is not { } control)
            return new Refusal(Unknown);
        return commands.Run(control) is { } reason ? new Refusal(reason, StatusCodes.Status409Conflict) : null;
    }

    private sealed record Refusal(string Reason, int Status = StatusCodes.Status400BadRequest);
}

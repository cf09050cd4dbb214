using System.Globalization;
using EdgeHar.Daemon.Common.Http;
using EdgeHar.Daemon.Common.Notifications;
using EdgeHar.Daemon.Watcher.Wearers;
using Microsoft.AspNetCore.Http;

namespace EdgeHar.Daemon.Watcher.Page;

/// <summary>The watcher's routes. The page polls for copies of the roster, so nothing waits for a browser.</summary>
/// <param name="roster">The wearers.</param>
/// <param name="notifier">Null without <c>notify_url</c>.</param>
/// <param name="problems">The watcher's own faults.</param>
/// <param name="stored">Completes when what has changed is on the disk, or the disk has had its chance.</param>
/// <param name="time">Gives the time zone.</param>
/// <param name="isDemo">Whether the wearers are synthetic.</param>
internal sealed class WatchApi(
    Roster roster, Notifier? notifier, Func<IReadOnlyList<string>> problems, Func<Task> stored, TimeProvider time, bool isDemo)
{
    private const string NotACommand = """
        Send a JSON object such as {"command": "acknowledge", "device": "hall", "id": "ALERT_ID"}.
        seen, false_alarm and undo_false_alarm take the same. test, ring_second, acknowledge_outage and forget take no id,
        and acknowledge_outages takes no device either.
        """;

    private const int UsualRecordLength = 20;

    private static readonly string[] Assets =
        ["page.css", "watch.css", "watch.js", "wearer.js", "record.js", "sound.js", "command.js", "elements.js"];

    private readonly NoticeText _text = new(time.LocalTimeZone);

    public Task HandleAsync(HttpContext context) => context.Route() switch
    {
        ("GET", "/") => context.SendAssetAsync("watch.html"),
        ("GET", ['/', .. var name]) when Assets.Contains(name) => context.SendAssetAsync(name),
        ("GET", "/api/state") => SendStateAsync(context),
        ("POST", "/api/command") => RunCommandAsync(context),
        ("GET", "/healthz") => SendHealthAsync(context),
        _ => context.SendTextAsync(StatusCodes.Status404NotFound, "There is no such route."),
    };

    private Task SendStateAsync(HttpContext context)
    {
        IQueryCollection query = context.Request.Query;
        int limit = Roster.Capacity;
        if (query["limit"] is [var given] && !int.TryParse(given, NumberStyles.None, null, out limit))
            return context.SendTextAsync(StatusCodes.Status400BadRequest, "limit must be a number of wearers.");

        string find = query["find"].ToString().Trim();
        int recordLength = query["record"] == "all" ? int.MaxValue : UsualRecordLength;
        var state = WatchState.Of(roster.View(), problems(), find, limit, recordLength);
        state = state with { Demo = isDemo, Zone = ZoneNow.Of(time), Wearers = [.. state.Wearers.Select(WithWords)] };
        return context.SendJsonAsync(state, WatchJson.Default.WatchState);
    }

    private WearerView WithWords(WearerView wearer) => !wearer.HasOpenAlert ? wearer : wearer with
    {
        StatusText = _text.Status(wearer.Status),
        SeenText = _text.Coming(wearer.Alerts[0].Responder),
        Deliveries = notifier?.DeliveriesOf(wearer.Id),
    };

    private Task SendHealthAsync(HttpContext context)
    {
        RosterView view = roster.View();
        var health = new WatchHealth(view.IsListening, problems(), WebGuard.IsAnonymous(context) ? null : WearerCounts.Of(view.Wearers));
        context.Response.StatusCode = context.HealthStatus(view.IsListening, hasProblem: health.Problems is not []);
        return context.SendJsonAsync(health, WatchJson.Default.WatchHealth);
    }

    private async Task RunCommandAsync(HttpContext context)
    {
        WatchRequest? request = await context.TryReadJsonAsync(WatchJson.Default.WatchRequest);
        if (Run(request) is { } refusal)
        {
            await context.SendTextAsync(StatusCodes.Status400BadRequest, refusal);
            return;
        }

        // A hundred outages may be acknowledged in a row, and none is worth a write of its own.
        if (request?.Id is not null)
            await stored();
        context.Response.StatusCode = StatusCodes.Status204NoContent;
    }

    /// <summary>Returns null, or why the command is refused.</summary>
    private string? Run(WatchRequest? request)
    {
        switch (request)
        {
            case { Device: { } device, Id: { } id } when DeviceCommand.IsAnswer(request.Command):
                string? carer = DeviceCommand.CarerName(request.By);
                var answer = new DeviceCommand(request.Command, id, By: request.Command == DeviceCommand.Seen ? carer : null);
                return roster.Answer(device, answer) ? null : "That device has no such alert.";
            case { Command: DeviceCommand.Test, Device: { } device }:
                return roster.Test(device) ? null : "Only a device that is heard can be tested.";
            case { Command: "ring_second", Device: { } device }:
                notifier?.Queue.Escalate(device);
                return null;
            case { Command: "acknowledge_outage", Device: { } device }:
                return roster.AcknowledgeOutage(device) ? null : "That device has no outage.";
            case { Command: "acknowledge_outages" }:
                roster.AcknowledgeAllOutages();
                return null;
            case { Command: "forget", Device: { } device }:
                return roster.Forget(device) ? null : "Only a silent device without an open alert can be forgotten.";
            default:
                return NotACommand;
        }
    }
}

namespace EdgeHar.Daemon.Common.Notifications;

/// <summary>What a notice says to a person. Times are those of <paramref name="zone"/>.</summary>
internal sealed class NoticeText(TimeZoneInfo zone)
{
    // Names and details come from settings, or from whoever can publish to the broker. The limits are in characters.
    private const int LongestName = 80;
    private const int LongestDetail = 800;

    public static string Title(Notice notice)
    {
        Incident incident = notice.Incident;
        string subject = notice.Type switch
        {
            NoticeType.Raised => Happening(incident),
            NoticeType.UnendedCountdown => $"{(incident.IsTest ? "Test alert" : "Possible fall")}, {WhatWasLost(incident)} lost",
            NoticeType.Silent => "Device silent",
            NoticeType.NotWatching => incident.Cause == Incident.NotWorn ? "Seems not to be worn" : "Not watching",
            NoticeType.Impaired => "Alarm impaired",
            NoticeType.Battery => incident.Cause == BatteryNotices.LastCause ? "Battery almost empty" : "Battery low",
            NoticeType.Countdown => "Are you OK? Countdown",
            NoticeType.CountdownOver => notice.Ending?.Reason == EndReason.Raised ? "Alert raised" : "Countdown ended",
            NoticeType.Seen => "On the way",
            NoticeType.Status => "Update",
            NoticeType.WasOff => "Was off",
            NoticeType.Digest => "Daily digest",
            NoticeType.Check => "Check",
            NoticeType.AllClear when notice.Ending is { IsUnwatched: true } => "Answered, but not watched",
            NoticeType.AllClear => incident.IsTest ? "Test over" : "All clear",
            NoticeType.BackToNormal => "Back to normal",
            _ => incident.IsTest ? "Earlier test" : "Earlier alert",
        };
        return $"{subject}: {Wearer(incident)}";
    }

    /// <summary>For several notices of one type, none of them urgent.</summary>
    public static string Title(IReadOnlyList<Notice> group) => group[0].Type switch
    {
        NoticeType.Silent => $"{group.Count} devices are silent",
        NoticeType.NotWatching => $"{group.Count} devices are not watching",
        NoticeType.Impaired => $"{group.Count} alarms are impaired",
        NoticeType.Battery => $"{group.Count} batteries are low",
        NoticeType.CountdownOver => $"{group.Count} countdowns have ended",
        NoticeType.AllClear => $"{group.Count} alerts have ended",
        NoticeType.BackToNormal => $"{group.Count} faults have ended",
        NoticeType.WasOff => $"The device was off {group.Count} times",
        _ => $"{group.Count} earlier alerts could not be sent in time",
    };

    public string Message(Notice notice)
    {
        Incident incident = notice.Incident;
        string detail = OneLine(incident.Detail, LongestDetail);
        string? status = Status(incident.Status);
        string? coming = Coming(incident.Responder);
        string? note = notice.IsAnswerable ? notice.ContactNote : null;
        string?[] sentences = (notice.Type, notice.Ending) switch
        {
            (NoticeType.Digest or NoticeType.Battery or NoticeType.Check, _) => [detail],
            (NoticeType.Countdown, _) => [detail, "If you need no help, press I am OK."],
            (NoticeType.CountdownOver, { Reason: EndReason.Raised }) => ["Your carers are being told. Only they can end the alert now."],
            (NoticeType.CountdownOver, _) => ["No alert was raised."],
            (NoticeType.WasOff, { } ending) => [Outcome(incident, ending), detail],
            (NoticeType.Missed, { } ending) => [Outcome(incident, ending), "It could not be sent in time."],
            (_, { IsUnwatched: true } ending) => [Outcome(incident, ending), "The device is not known to be watching for falls."],
            (_, { } ending) => [Outcome(incident, ending), status],
            (NoticeType.Seen, _) => [coming, status, "The alert stays raised.", note],
            (NoticeType.Status, _) => [status, coming, "The alert stays raised.", note],
            _ => [Reminder(notice), Situation(incident), Lateness(incident), status, coming, detail, Advice(incident), note],
        };
        return string.Join(' ', sentences.Where(sentence => !string.IsNullOrEmpty(sentence)));
    }

    /// <summary>How the wearer is, as a sentence.</summary>
    public string? Status(WearerStatus? status)
    {
        if (status is null)
            return null;
        if (status.Motion == MotionLevel.Walking)
            return $"Up and walking since {At(status.Since)}.";

        string motion = status.Motion switch
        {
            MotionLevel.NoneSinceFall => "no movement since the fall",
            MotionLevel.None => $"no movement since {At(status.Since)}",
            _ => $"last moved at {At(status.Since)}",
        };
        string posture = status.Lying switch { true => "Lying", false => "Sitting up or standing", null => "Posture not known" };
        return $"{posture}, {motion}.";
    }

    public string? Coming(Responder? responder) =>
        responder is null ? null : $"{responder.Name ?? "A carer"} said at {At(responder.At)} that they are on the way.";

    /// <summary>A notice's line in the message of a group.</summary>
    public string Line(Notice notice)
    {
        Incident incident = notice.Incident;
        string news = notice.Ending is { } ending ? Outcome(incident, ending) : $"since {At(incident.Since)}";
        return $"{Wearer(incident)}: {news}";
    }

    private static string Wearer(Incident incident) =>
        OneLine(string.IsNullOrWhiteSpace(incident.DeviceName) ? incident.DeviceId : incident.DeviceName, LongestName);

    private static string WhatWasLost(Incident incident) => incident.WasBrokerLost ? "broker" : "device";

    private static string Happening(Incident incident) => incident.Cause switch
    {
        "fall" => "Fall",
        "button" => "Call for help",
        "inactivity" => "Not moving",
        "test" => "Test alert",
        _ => "Alert",
    };

    private static string? Reminder(Notice notice) =>
        notice is { IsUrgent: true, Repeat: > 0 } ? "Still not acknowledged." : null;

    private static string Advice(Incident incident) => incident switch
    {
        { IsTest: true } => "This is only a test. Answer Wearer is OK to end it.",
        { IsAlert: true } => "Check on them, and answer.",
        { Kind: IncidentKind.Silent } => "A fall would not be reported. Check its battery and Wi-Fi.",
        { Kind: IncidentKind.Impaired } => "Falls are still seen, but an alert may not work in full.",
        _ => "A fall would not be seen.",
    };

    public static string OneLine(string? text, int longest)
    {
        var line = new StringBuilder();
        foreach ((int index, Rune letter) in (text ?? "").EnumerateRunes().Index())
        {
            if (index == longest)
                return $"{line}…";
            line.Append(Rune.IsControl(letter) ? " " : letter.ToString());
        }

        return line.ToString();
    }

    private string? Lateness(Incident incident) =>
        incident.HappenedAt is { } time ? $"The fall was at {At(time)}, and was heard of late." : null;

    private string Situation(Incident incident)
    {
        string since = At(incident.Since);
        return incident.Kind switch
        {
            IncidentKind.Raised => $"Raised at {since}.",
            IncidentKind.UnendedCountdown when incident.WasBrokerLost =>
                $"A countdown began at {since}, and the watcher lost the broker in it. How it ended is not known.",
            IncidentKind.UnendedCountdown => $"A countdown began at {since}, and the device went silent in it.",
            IncidentKind.Silent => $"Nothing has been heard since {since}.",
            IncidentKind.Impaired => $"A fault began at {since}.",
            _ => $"It stopped watching at {since}.",
        };
    }

    private string Outcome(Incident incident, Ending ending)
    {
        string outcome = (incident.Kind, ending.Reason) switch
        {
            (IncidentKind.Silent, _) => "heard again",
            (IncidentKind.NotWatching, _) => "watching again",
            (IncidentKind.Impaired, _) => "working again",
            (IncidentKind.Battery, _) => "no longer low",
            (IncidentKind.WasOff, _) => "started again",
            (_, EndReason.Acknowledged) => "acknowledged",
            (_, EndReason.FalseAlarm) => "called a false alarm",
            (_, EndReason.Helper) => "ended with the device's button",
            (_, EndReason.Cancelled) => "cancelled",
            (_, EndReason.Recovered) when incident.Cause == "inactivity" => "moved again",
            (_, EndReason.Recovered) => "got up and walked",
            (_, EndReason.Replaced) => "followed by another alert",
            _ => "ended",
        };
        string beginning = incident.Kind switch
        {
            IncidentKind.Silent => "Silent from",
            IncidentKind.NotWatching => "Not watching from",
            IncidentKind.Impaired => "Impaired from",
            IncidentKind.Battery => "Battery low from",
            IncidentKind.WasOff => "Off from about",
            _ => $"{Happening(incident)} at",
        };
        return $"{beginning} {At(incident.HappenedAt ?? incident.Since)}, {outcome} at {At(ending.Time)}.";
    }

    private string At(DateTimeOffset time) => LocalTime.Of(time, zone);
}

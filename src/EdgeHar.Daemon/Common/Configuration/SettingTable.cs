using EdgeHar.Runtime.Falls;
using EdgeHar.Runtime.Signal;
using EdgeHar.Sensors.Chips;
using static EdgeHar.Daemon.Common.Configuration.Setting;

namespace EdgeHar.Daemon.Common.Configuration;

/// <summary>
/// A row for each setting: its parser, meaning, fallback and flag. Its name is the same in the file, after <c>EDGEHAR_</c>, and as
/// a flag. The table in docs/settings.md is made from these rows.
/// </summary>
internal static class SettingTable
{
    private const double MinutesInADay = 24 * 60;

    public static IReadOnlyList<(string Title, Setting[] Rows)> Sections { get; } =
    [
        ("The device", Identity),
        ("Ringing a phone", Notifying),
        ("Falls", Watching),
        ("Between falls", BetweenFalls),
        ("The sensor and the pins", Hardware),
        ("MQTT", Mqtt),
        ("The service and its page", Service),
    ];

    public static IReadOnlyList<Setting> All { get; } = [.. Sections.SelectMany(section => section.Rows)];

    private static Setting[] Identity =>
    [
        Text("device_name", (s, name) => s with { DeviceName = name })
            .Means("The wearer's name, as notices, the pages and Home Assistant show it")
            .AsFlag(FlagOf.Setup),
        new Setting(
            "device_id",
            "1 to 64 letters, digits, - or _",
            (s, text) => SettingValues.Identifier(text) is { } id ? s with { DeviceId = id } : null)
            .Means("Names the device in MQTT topics. If it is not set, it is the host name, made unique on a new install")
            .AsFlag(FlagOf.Run | FlagOf.Doctor | FlagOf.Setup),
        new Setting("settings_version", "1, which is the newest that this release reads", (s, text) => text == "1" ? s : null)
            .Means("The version of the file's format", usually: "1"),
    ];

    private static Setting[] Notifying =>
    [
        SecretAddress("notify_url", (s, address) => s with { NotifyUrl = address })
            .Means("An ntfy topic or a webhook to send alerts to. Keep it secret")
            .AsFlag(FlagOf.Services | FlagOf.Setup),
        SecretAddress("notify_second_url", (s, address) => s with { NotifySecondUrl = address })
            .Means("A second address, which is told if nobody ends an alert")
            .AsFlag(FlagOf.Services | FlagOf.Setup),
        SecretAddress("notify_wearer_url", (s, address) => s with { NotifyWearerUrl = address })
            .Means("An ntfy topic for the wearer's own phone, which can cancel a countdown")
            .AsFlag(FlagOf.Run | FlagOf.Setup),
        Number("notify_second_after_min", 0, MinutesInADay, (s, after) => s with { NotifySecondAfterMinutes = after })
            .Means("Minutes until the second address is told", usually: "10")
            .AsFlag(FlagOf.Services),
        Number("notify_repeat_min", 0, MinutesInADay, (s, every) => s with { NotifyRepeatMinutes = every })
            .Means("Minutes between the reminders of an alert. 0 sends it only once", usually: "5")
            .AsFlag(FlagOf.Services),
        Choice<NotifyFormat>("notify_format", "auto, ntfy, gotify or json", (s, format) => s with { NotifyFormat = format })
            .Means("The kind of server behind both addresses: auto, ntfy, gotify or json", usually: "auto")
            .AsFlag(FlagOf.Services | FlagOf.Setup),
        Text("notify_token_file", (s, path) => s with { NotifyTokenFile = path })
            .Means("A file with a bearer token, which is sent only to the server of notify_url")
            .AsFlag(FlagOf.Services),
        Text("notify_name", (s, name) => s with { NotifyName = name })
            .Means("What other carers are told when the first address answers On my way. If it is not set, that is The first contact"),
        Text("notify_second_name", (s, name) => s with { NotifySecondName = name })
            .Means("The same for the second address"),
        SecretText("contact_note", Settings.LongestContactNote, (s, note) => s with { ContactNote = note })
            .Means("A line for each alert, such as a key holder's number. Whoever knows the topic or runs its server can read it")
            .AsFlag(FlagOf.Services),
        new Setting("heartbeat_url", "https://HOST/PATH or http://HOST/PATH, auto or off", WithHeartbeat) { IsSecret = true }
            .Means("A monitoring service to call every 30 s while watching. auto uses ntfy if no broker is set", usually: "auto")
            .AsFlag(FlagOf.Services),
        OrNone("digest_at", "a time of day such as 20:00, or off", SettingValues.TimeOfDay, (s, time) => s with { DigestAt = time })
            .Means("When to send the daily digest, which tells of the wearer's health", usually: "off")
            .AsFlag(FlagOf.Run),
    ];

    private static Setting[] Watching =>
    [
        Number("countdown_s", 0, 600.0, (s, seconds) => s with { CountdownSeconds = seconds })
            .Means("Seconds in which the wearer can cancel, before an alert is raised", usually: "30")
            .AsFlag(FlagOf.Setup),
        Choice<FallSensitivity>("fall_sensitivity", "low, normal or high", (s, level) => s with { FallSensitivity = level })
            .Means("low, normal or high. High finds more soft falls, and gives more false alarms", usually: "normal")
            .AsFlag(FlagOf.Run | FlagOf.Classify),
        Choice<WornAt>("worn_at", "waist, chest or pocket", (s, place) => s with { WornAt = place })
            .Means("Where the sensor is worn: waist, chest or pocket", usually: "waist")
            .AsFlag(FlagOf.Run | FlagOf.Classify | FlagOf.Setup),
        OrNone("upright", "three numbers, X,Y,Z, that are not all zero", Flags.ParseDirection, (s, up) => s with { Upright = up })
            .Means("X,Y,Z: what the accelerometer reads, in g, when the wearer stands. If it is not set, it is learned from walking")
            .AsFlag(FlagOf.Run | FlagOf.Classify),
        new Setting("model", "paths of models, separated by commas", (s, text) => s with { Models = SettingValues.List(text) })
            .Means("Your own models. The shipped one stays for a task that you give none for"),
        Number("keep_alerts_mb", 0, 10_000, (s, megabytes) => s with { KeepAlertsMegabytes = megabytes })
            .Means("Megabytes for clips of the 30 s around each detected fall. 0 keeps none", usually: "0"),
    ];

    private static Setting[] BetweenFalls =>
    [
        NumberOrOff("inactivity_min", MinutesInADay, (s, minutes) => s with { InactivityMinutes = minutes })
            .Means("Minutes without movement that start a countdown", usually: "120")
            .AsFlag(FlagOf.Run),
        OrNone(
            "quiet_hours",
            "times of day such as 22:00-07:00, several separated by commas, or none",
            SettingValues.Hours,
            (s, hours) => s with { QuietHours = hours })
            .Means("The wearer's hours of sleep, in which they may lie still for six hours", usually: "22:00-08:00")
            .AsFlag(FlagOf.Setup),
        NumberOrOff("ask_again_min", MinutesInADay, (s, minutes) => s with { AskAgainMinutes = minutes })
            .Means("Minutes after an alert until a wearer who is still down is asked again", usually: "5"),
        OrAuto(
            "pause_min",
            "a number from 0.1 to 1440, of which 720 at most are used, or auto",
            text => Flags.ParseNumber(text, 0.1, MinutesInADay),
            (s, minutes) => s with { PauseMinutes = minutes })
            .Means("Minutes that a pause lasts by default. auto is 12 hours on a table, and an hour on the body", usually: "auto"),
        NumberOrOff("history_days", Settings.MostHistoryDays, (s, days) => s with { HistoryDays = days })
            .Means("Days of history to keep. 0 keeps none, and erases what there is", usually: "90")
            .Otherwise(Fallback.KeepHistory),
    ];

    private static Setting[] Hardware =>
    [
        Choice<SourceKind>("source", "i2c or stream", (s, source) => s with { Source = source })
            .Means("i2c for a wired chip, or stream for a phone or a board", usually: "i2c")
            .AsFlag(FlagOf.Run | FlagOf.Doctor | FlagOf.Setup),
        OrAuto("chip", "auto, mpu6050 or bno055", SettingValues.Member<ImuChip>, (s, chip) => s with { Chip = chip })
            .Means("auto, mpu6050 or bno055. It also picks the emulated chip of a demo or a replay", usually: "auto")
            .AsFlag(FlagOf.Run | FlagOf.Doctor | FlagOf.Record),
        Number("i2c_bus", 0, 255, (s, bus) => s with { I2cBus = bus })
            .Means("The chip's bus, as in /dev/i2c-1", usually: "1")
            .AsFlag(FlagOf.Setup),
        OrAuto("i2c_address", "auto, 0x68, 0x69, 0x28 or 0x29", SettingValues.ChipAddress, (s, at) => s with { I2cAddress = at })
            .Means("The chip's address on that bus", usually: "auto"),
        Pin("button_pin", (s, pin) => s with { ButtonPin = pin }).Means("The button's GPIO number").AsFlag(FlagOf.Setup),
        Pin("buzzer_pin", (s, pin) => s with { BuzzerPin = pin }).Means("The buzzer's GPIO number").AsFlag(FlagOf.Setup),
        Pin("led_pin", (s, pin) => s with { LedPin = pin }).Means("The LED's GPIO number").AsFlag(FlagOf.Setup),
    ];

    private static Setting[] Mqtt =>
    [
        OrNone(
            "broker",
            "mqtt://HOST:PORT or mqtts://HOST:PORT, with any login in broker_username and broker_password_file",
            SettingValues.Broker,
            (s, address) => s with { Broker = address })
            .Means("The MQTT broker, as mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS")
            .Otherwise(Fallback.MqttOff)
            .AsFlag(FlagOf.Services | FlagOf.Doctor | FlagOf.Setup),
        Text("broker_username", (s, name) => s with { BrokerUsername = name })
            .Means("The name to log in to the broker with")
            .AsFlag(FlagOf.Setup),
        Text("broker_password_file", (s, path) => s with { BrokerPasswordFile = path })
            .Means("A file whose first line is the broker's password")
            .Otherwise(Fallback.MqttOff)
            .AsFlag(FlagOf.Setup),
        Text("broker_ca_file", (s, path) => s with { BrokerCaFile = path })
            .Means("A PEM file with the private authority that signed the broker's certificate")
            .Otherwise(Fallback.MqttOff),
        Text("broker_certificate_file", (s, path) => s with { BrokerCertificateFile = path })
            .Means("A PEM file with a client certificate")
            .Otherwise(Fallback.MqttOff),
        Text("broker_key_file", (s, path) => s with { BrokerKeyFile = path })
            .Means("A PEM file with that certificate's key")
            .Otherwise(Fallback.MqttOff),
        Number("broker_timeout_s", 0.5, 120, (s, seconds) => s with { BrokerTimeoutSeconds = seconds })
            .Means("Seconds that the broker may take to answer, before the connection counts as dead", usually: "10"),
        Parsed("mqtt_version", "5 or 3.1.1", SettingValues.IsMqtt311, (s, is311) => s with { Mqtt311 = is311 })
            .Means("Only version 5 tells the device when the broker refuses an alert", usually: "5"),
        OrNone(
            "embedded_broker",
            "ADDRESS:PORT, such as 127.0.0.1:1883, or none",
            SettingValues.Endpoint,
            (s, endpoint) => s with { EmbeddedBroker = endpoint })
            .Means("Runs a small broker inside the service, in place of broker. Beyond this machine it needs a name and a password"),
        OrNone(
            "discovery_prefix",
            "a topic of letters, digits, - and _, or none",
            SettingValues.Topic,
            (s, prefix) => s with { DiscoveryPrefix = prefix })
            .Means("Where Home Assistant looks for new devices. none hides the device from it", usually: "homeassistant"),
        Parsed("publish_windows", "true or false", SettingValues.Truth, (s, on) => s with { PublishWindows = on })
            .Means("Whether to publish the activity model's every answer", usually: "false"),
    ];

    private static Setting[] Service =>
    [
        new Setting(
            "http_address",
            "an IP address, such as 127.0.0.1 or 0.0.0.0",
            (s, text) => SettingValues.Address(text) is { } address ? s with { HttpAddress = address } : null)
            .Means("Where the live page listens. 0.0.0.0 opens it to the network", usually: "127.0.0.1"),
        Number("http_port", 0, 65535, (s, port) => s with { HttpPort = port })
            .Means("The live page's port. 0 turns the page off", usually: "8470")
            .AsFlag(FlagOf.Services | FlagOf.Client | FlagOf.Setup),
        OrAuto(
            "page_url",
            "auto, or http://HOST:PORT/ or https://HOST/ without a login",
            text => SettingValues.WebAddress(text) is { UserInfo: "" } page ? page : null,
            (s, page) => s with { PageUrl = page })
            .Means("Where phones find the page. auto is http_address, or HOSTNAME.local for 0.0.0.0", usually: "auto"),
        Text("http_token_file", (s, path) => s with { HttpTokenFile = path })
            .Means("A file with a token of your own for the page, of 16 characters or more")
            .Otherwise(Fallback.PageOff),
        Text("state_dir", (s, path) => s with { StateDirectory = path })
            .Means("Where alerts, calibration, history and recordings are kept. The package's service uses /var/lib/edgehar")
            .AsFlag(FlagOf.Services | FlagOf.Doctor | FlagOf.Upkeep | FlagOf.Setup),
        Parsed("log_level", "debug, information, warning or error", SettingValues.LogLevel, (s, level) => s with { LogLevel = level })
            .Means("How much is logged", usually: "information"),
    ];

    public static Setting? Find(string? name) => All.FirstOrDefault(setting => setting.Name == name);

    private static Settings? WithHeartbeat(Settings settings, string text) => text.ToLowerInvariant() switch
    {
        "" or "auto" => settings with { HeartbeatUrl = null, IsHeartbeatOff = false },
        "none" or "off" => settings with { HeartbeatUrl = null, IsHeartbeatOff = true },
        _ => SettingValues.WebAddress(text) is { } url ? settings with { HeartbeatUrl = url, IsHeartbeatOff = false } : null,
    };
}

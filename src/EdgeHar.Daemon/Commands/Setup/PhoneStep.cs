using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Security.Cryptography;
using EdgeHar.Daemon.Common.Http;
using EdgeHar.Daemon.Common.Notifications;
using QRCoder;

namespace EdgeHar.Daemon.Commands.Setup;

/// <summary>Makes the ntfy topics, and shows each phone what it needs.</summary>
internal sealed class PhoneStep(Answers answers, SetupOptions options, Prompts prompts)
{
    private const string PublicServer = "https://ntfy.sh";

    /// <summary>No two look alike, since a topic may have to be typed. Twenty of them are 99 bits.</summary>
    private const string TopicLetters = "abcdefghjkmnpqrstuvwxyz23456789";

    private const string SilencedPhones = """
        So that it rings while it is silenced, turn these on in the app's settings:
          Android: instant delivery, and Keep alerting for highest priority.
          iPhone:  critical alerts, which need version 1.8.0 of the app.
        """;

    /// <summary>Returns null for text that is no ntfy server's address.</summary>
    public static Uri? Server(string text) => SettingValues.WebAddress($"{text.TrimEnd('/')}/") is { Query: "" } server ? server : null;

    /// <summary>A topic that is set stays, so that the phones which follow it go on ringing.</summary>
    public void MakeTopics()
    {
        bool isReplaced = answers["notify_url"] != answers.Original["notify_url"];
        if (isReplaced && !answers.IsFlagged("notify_format") && answers["notify_format"] is not null)
            answers.Set("notify_format", "auto");

        Uri? current = SettingValues.WebAddress(answers["notify_url"] ?? "");
        Uri? server = answers.IsFlagged("notify_url") ? null : ChooseServer(current);
        if (server is not null && (current is null || !server.IsBaseOf(current)))
        {
            answers.Set("notify_url", NewTopic(server));

            // The setting holds for the second address too, which may be a webhook.
            if (answers.Settings is { NotifySecondUrl: null } settings && !NotifyOptions.From(settings)!.First.IsNtfy)
                answers.Set("notify_format", "ntfy");
        }

        // Any button is on the shelf with the Pi, so the wearer cancels on a notice.
        bool cannotCancel = answers.Settings.Source == SourceKind.Stream && answers["notify_wearer_url"] is null;
        if (cannotCancel && answers.Settings is { NotifyUrl: { } url } carers && NotifyOptions.From(carers)!.First.IsNtfy)
            answers.Set("notify_wearer_url", NewTopic(url));
    }

    public void ShowTopics(Settings settings)
    {
        foreach (Address address in NotifyOptions.AllAddresses(settings).Where(address => address.IsNtfy))
        {
            prompts.Say("", $"{address.Carer} needs the app ntfy on their phone. Add a subscription in it, with:");
            prompts.Say($"  Server: {new Uri(address.Public, ".").AbsoluteUri.TrimEnd('/')}", $"  Topic:  {address.Topic}");
            ShowQrCode(address.Public.AbsoluteUri);
            prompts.Say("The code holds the same address. Keep it secret: whoever knows it can read and answer alerts.", SilencedPhones);
            prompts.Ask("Press Enter when that is done, and the phone is locked and silenced.");
        }
    }

    public void ShowPushAddress(Settings settings, string token)
    {
        string address = $"{new Uri(PageFor(settings), $".{WebGuard.SamplesPath}")}?token={token}";
        prompts.Say(
            "",
            "The wearer's phone needs the app Sensor Logger. In it:",
            "  1. Switch on Accelerometer, Gravity, Gyroscope and Battery, at 100 Hz, and no other sensor.",
            "  2. Enable HTTP Push, with a batch period of 1 s and this Push URL, which is a secret:",
            $"     {address}");
        ShowQrCode(address);
        prompts.Say("  3. Start recording.");
    }

    private static string NewTopic(Uri beside) =>
        new Uri(beside, $"edgehar-{RandomNumberGenerator.GetString(TopicLetters, 20)}").AbsoluteUri;

    /// <summary>By this machine's number on the home's network, since Android apps may not find a name in .local.</summary>
    private static Uri PageFor(Settings settings)
    {
        IPAddress? own = NetworkInterface.GetAllNetworkInterfaces()
            .Select(link => link.GetIPProperties())
            .Where(link => link.GatewayAddresses.Count > 0)
            .SelectMany(link => link.UnicastAddresses.Select(unicast => unicast.Address))
            .FirstOrDefault(address => address.AddressFamily == AddressFamily.InterNetwork);
        Settings reachable = settings.HttpAddress.Equals(IPAddress.Any) && own is not null ? settings with { HttpAddress = own } : settings;
        return settings.PageUrl ?? NotifyOptions.PageOf(reachable) ?? new Uri($"http://localhost:{settings.HttpPort}/");
    }

    private Uri? ChooseServer(Uri? current)
    {
        const string Question = "Which ntfy server should ring the carer's phone? Answer none to leave that to the smart home.";
        if (options.NtfyServer is { } given)
            return Server(given);
        if (current is not null)
            return null;

        string usual = answers.Settings.HasBroker ? "none" : PublicServer;
        return Server(prompts.Ask(Question, usual, Refuse));

        static string? Refuse(string text) => text == "none" || Server(text) is not null ? null : "Give https://HOST, or none.";
    }

    /// <summary>The light modules are drawn, so a terminal is told to show white on black whatever its theme.</summary>
    private void ShowQrCode(string text)
    {
        using QRCodeData data = QRCodeGenerator.GenerateQrCode(text, QRCodeGenerator.ECCLevel.L);
        using var code = new AsciiQRCode(data);
        prompts.Say(code.GetGraphicSmall().Split('\n').Select(row => prompts.IsTerminal ? $"\e[97;40m{row}\e[0m" : row));
    }
}

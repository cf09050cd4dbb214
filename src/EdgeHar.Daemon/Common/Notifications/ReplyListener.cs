using System.Buffers;
using System.IO.Pipelines;
using System.Net;

namespace EdgeHar.Daemon.Common.Notifications;

/// <summary>Hears the buttons of one ntfy address, over an outgoing connection to its reply topic.</summary>
/// <param name="address">Where the notices go.</param>
/// <param name="client">For its server.</param>
/// <param name="signer">Names the topic, and checks each press.</param>
/// <param name="answer">Gets each new answer, with its device's id.</param>
/// <param name="time">Times the retries.</param>
/// <param name="log">Hears of faults.</param>
internal sealed class ReplyListener(
    Address address, AddressClient client, ButtonSigner signer, Action<string, DeviceCommand> answer, TimeProvider time, ILogger log)
{
    private const string AccessAdvice =
        $"On the server, run: ntfy access everyone '{ButtonSigner.TopicPrefix}*' read-write";

    /// <summary>A message has 4 KB, and escaping can make that six times as long.</summary>
    private const int LongestLineBytes = 64 << 10;

    /// <summary>One failure is only a server that restarts.</summary>
    private const int FailuresToReport = 3;

    /// <summary>ntfy sends a keep-alive every 45 s.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(100);

    /// <summary>Connections that end sooner are made ever more slowly, since each takes a request that an alert may need.</summary>
    private static readonly TimeSpan SteadyAfter = TimeSpan.FromMinutes(1);

    private static readonly TimeSpan CheckInterval = TimeSpan.FromMinutes(5);

    private readonly ProblemLog _deaf = new(log, recovery: $"Answers from {address} are heard again.");
    private readonly ProblemLog _closed = new(log);
    private int _failures;
    private string _since = "all";

    /// <summary>When the connection opened, in the server's Unix seconds.</summary>
    private double _openedAt;

    public string? Problem => _deaf.Current ?? _closed.Current;

    /// <summary>Waits for ever if the address is not ntfy.</summary>
    public async Task RunAsync(CancellationToken stopping)
    {
        await address.KnownAsNtfy.WaitAsync(stopping);
        if (address.Flaw is null)
            await Task.WhenAll(ListenAsync(stopping), CheckButtonsAsync(stopping));
    }

    /// <summary>A button carries no login, so a server that wants one for notices may refuse it. ntfy.sh does not.</summary>
    public async Task<bool> TryButtonAsync(CancellationToken cancellation)
    {
        if (!address.HasLogin || address.HasDailyQuota)
            return true;

        Uri replyTo = address.OnSameServer(signer.ReplyTopic(address)).Public;
        ServerResponse response = await client.SendAsync(() => new(HttpMethod.Post, replyTo), cancellation);
        if (response.Status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden)
            _closed.Set($"The buttons on notices to {address} do not work. {AccessAdvice}");
        if (response.Failure is null)
            _closed.Set(null);
        return response.Failure is null;
    }

    private static async Task ReadLinesAsync(Stream stream, Action<ReadOnlySequence<byte>> take, CancellationToken stopping)
    {
        var reader = PipeReader.Create(stream);
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        for (bool isOver = false; !isOver;)
        {
            silence.CancelAfter(LongestSilence);
            ReadResult read = await reader.ReadAsync(silence.Token);
            var lines = new SequenceReader<byte>(read.Buffer);
            while (lines.TryReadTo(out ReadOnlySequence<byte> line, (byte)'\n'))
                take(line);

            isOver = read.IsCompleted || lines.Remaining > LongestLineBytes;
            reader.AdvanceTo(lines.Position, read.Buffer.End);
        }

        await reader.CompleteAsync();
    }

    private async Task ListenAsync(CancellationToken stopping)
    {
        RetryPolicy retry = default;
        bool withToken = true;
        while (true)
        {
            long start = time.GetTimestamp();
            Address stream = address.OnSameServer($"{signer.ReplyTopic(address)}/json", $"since={_since}");
            ServerResponse end = await client.SendAsync(
                () => stream.NewRequest(HttpMethod.Get, withToken), stopping, body => ReadLinesAsync(body, Take, stopping));
            stopping.ThrowIfCancellationRequested();

            Failure failure = end.Failure ?? new Failure("It closes the connection. Check any proxy in front of it.");
            if (++_failures >= FailuresToReport)
            {
                string reason = end.Status == HttpStatusCode.Forbidden ? $"It refuses the reply topic. {AccessAdvice}" : failure.Reason;
                _deaf.Set($"Answers from {address} cannot be heard. {reason}");
            }

            // A server refuses a revoked token even on a topic that needs none.
            withToken = !withToken || end.Status != HttpStatusCode.Unauthorized;
            DateTimeOffset now = time.GetUtcNow();
            retry = (time.GetElapsedTime(start) < SteadyAfter ? retry : default).After(failure, now);
            await Task.Delay(retry.NotBefore - now, time, stopping);
        }
    }

    private void Take(ReadOnlySequence<byte> line)
    {
        using var document = JsonDocument.Parse(line);
        JsonElement json = document.RootElement;
        double sentAt = json.Number("time") ?? 0;
        if (json.Text("event") == "open")
        {
            (_openedAt, _failures) = (sentAt, 0);
            _deaf.Set(null);
        }

        if (json.Text("event") != "message")
            return;

        _since = SettingValues.Identifier(json.Text("id") ?? "") ?? "all";
        if (signer.Press(json.Text("message") ?? "", address) is not var (deviceId, command))
            return;

        // Someone who set out that long ago no longer counts as on the way.
        bool hasLapsed = command.Verb == DeviceCommand.Seen && _openedAt - sentAt >= Alert.SeenFor.TotalSeconds;
        if (!hasLapsed)
            answer(deviceId, command);
    }

    private async Task CheckButtonsAsync(CancellationToken stopping)
    {
        while (!await TryButtonAsync(stopping))
            await Task.Delay(CheckInterval, time, stopping);
    }
}

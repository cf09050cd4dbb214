namespace EdgeHar.Daemon.Common.Notifications;

/// <summary>
/// Tells a server outside the house that the watching goes on, so that the server can ring when it ends. Any address gets a
/// plain call. ntfy cannot notice missing calls, and gets a <see cref="DelayedNotice"/>.
/// </summary>
internal sealed class HeartbeatSender : BackgroundService, IHealthReporter
{
    /// <summary>Uptime Kuma expects a call every 60 s by default, and healthchecks.io takes five a minute.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(30);

    private static readonly TimeSpan Poll = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestRequest = TimeSpan.FromSeconds(10);

    private readonly Address _address;
    private readonly bool _needsNtfy;
    private readonly AddressClient _client;
    private readonly Func<bool> _isWatching;
    private readonly TimeProvider _time;
    private readonly ProblemLog _problem;

    private HeartbeatSender(Address address, Settings settings, string path, Func<bool> isWatching, TimeProvider time, ILogger log)
    {
        (_address, _isWatching, _time) = (address, isWatching, time);
        _needsNtfy = settings.HeartbeatUrl is null;
        _client = new AddressClient(address, LongestRequest, time);
        _problem = new ProblemLog(log, recovery: $"Heartbeats reach {address} again.");
        Delayed = new DelayedNotice(address, _client, settings, path, time, log);
    }

    public DelayedNotice Delayed { get; }

    /// <summary>Null while the heartbeat is left to an address that is not known to be ntfy.</summary>
    public string? Host => _needsNtfy && !_address.IsNtfy ? null : _address.Public.Authority;

    public string? Problem => _problem.Current;

    /// <summary>Returns null where there is nobody to tell, or where a broker is there to notice a silence.</summary>
    public static HeartbeatSender? For(
        Settings settings, NotifyOptions? notices, string path, Func<bool> isWatching, TimeProvider time, ILogger log)
    {
        bool isAlone = settings is { Broker: null, AwaitsBroker: false, IsHeartbeatOff: false };
        Address? address = settings.HeartbeatUrl is { } url ? notices?.Find(url) ?? new Address("heartbeat_url", url)
            : isAlone ? notices?.First
            : null;
        return address is null ? null : new HeartbeatSender(address, settings, path, isWatching, time, log);
    }

    public Health AddTo(Health health) => health.WithProblem(Problem);

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await Delayed.StopAsync();
    }

    public override void Dispose()
    {
        base.Dispose();
        Delayed.Dispose();
        _client.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (_needsNtfy)
            await _address.KnownAsNtfy.WaitAsync(stoppingToken);

        while (true)
        {
            while (!_isWatching())
                await Task.Delay(Poll, _time, stoppingToken);

            Failure? failure = await (_address.IsNtfy ? Delayed.RenewIfDueAsync(stoppingToken) : CallAsync(stoppingToken));
            stoppingToken.ThrowIfCancellationRequested();
            _problem.Set(failure is null ? null : $"Heartbeats do not reach {_address}. {failure.Reason}");

            TimeSpan asked = failure?.RetryAfter ?? TimeSpan.Zero;
            await Task.Delay(TimeSpan.FromTicks(Math.Clamp(asked.Ticks, Interval.Ticks, 10 * Interval.Ticks)), _time, stoppingToken);
        }
    }

    private async Task<Failure?> CallAsync(CancellationToken cancellation) =>
        (await _client.SendAsync(() => _address.NewRequest(HttpMethod.Get), cancellation)).Failure;
}

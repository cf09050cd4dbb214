namespace EdgeHar.Daemon.Common.Notifications;

/// <summary>Makes the requests that its <see cref="Queue"/> says are due, waits for none of them, and hears the answers.</summary>
internal sealed class Notifier : BackgroundService
{
    /// <summary>For each address. Both must fit in the host's limit on a stop.</summary>
    private static readonly TimeSpan LastChance = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(500);

    private readonly Wakeup _work = new();
    private readonly NotifyOptions _options;
    private readonly ButtonSigner _signer;
    private readonly Link[] _links;
    private readonly TimeProvider _time;
    private int _requests;

    /// <summary>The messages give their times in the zone of <paramref name="time"/>.</summary>
    public Notifier(NotifyOptions options, TimeProvider time, ILogger log)
    {
        _options = options;
        _time = time;
        _signer = new ButtonSigner(options.Addresses);
        _links = [.. options.Addresses.Select(address => NewLink(address, log))];
        Queue = new NotificationQueue(options, time);
        Queue.Changed += _ => _work.Signal();
        if (options.Problem is { } problem)
            log.Error("{Problem}", problem);
    }

    /// <summary>A carer has pressed a button on a notice of the device with this id.</summary>
    public event Action<string, DeviceCommand>? Answered;

    public NotificationQueue Queue { get; }

    /// <summary>It changes with the queue, and with each answer.</summary>
    public SavedNotices Saved => Queue.Saved with { Buttons = _signer.Saved };

    /// <summary>Null, or why notices may not arrive. It shows no more of an address than its host.</summary>
    public string? Problem => _options.Problem ?? _links.Select(link => link.Problem).FirstOrDefault(text => text is not null);

    public ButtonPress? LastAnswer { get; private set; }

    /// <summary>Takes up the last run's <see cref="Saved"/>. Call it before any other use.</summary>
    public void Restore(SavedNotices? saved)
    {
        _signer.Restore(saved?.Buttons);
        Queue.Restore(saved);
    }

    /// <summary>Whether each address has taken the device's open alert. Empty if it has none.</summary>
    public DeliveryView[] DeliveriesOf(string deviceId) =>
        [.. Queue.DeliveriesOf(deviceId).Select((state, at) => DeliveryView.Of(_options.Addresses[at], state, _links[at].Sender.Problem))];

    public Recipient[] RecipientsOf(string deviceId)
    {
        DeliveryView[] deliveries = DeliveriesOf(deviceId);
        return [.. _options.Addresses.Select((address, at) => new Recipient(
            address.Carer,
            address.Public.Authority,
            AfterMin: at == 0 ? 0 : _options.SecondAfter.TotalMinutes,
            deliveries.ElementAtOrDefault(at)?.State,
            _links[at].Problem))];
    }

    /// <summary>Once stopped, it gives each address a last chance to take what is due.</summary>
    public async Task RunAsync(CancellationToken stopping)
    {
        using var leaving = new CancellationTokenSource();
        Task[] listening = [.. _links.Select(link => Task.WhenAll(link.Replies.RunAsync(stopping), link.Reachability.RunAsync(stopping)))];
        while (!stopping.IsCancellationRequested)
        {
            StartDue(leaving.Token);
            TimeSpan patience = Queue.IsEmpty ? Timeout.InfiniteTimeSpan : Poll;
            await _work.WaitAsync(patience, _time, stopping);
        }

        for (int address = 0; address < _links.Length; address++)
        {
            Queue.GiveLastChance(address);
            using var deadline = new CancellationTokenSource(LastChance);
            while (StartDue(leaving.Token) && !deadline.IsCancellationRequested)
                await _work.WaitAsync(Poll, TimeProvider.System, deadline.Token);
        }

        await leaving.CancelAsync();
        await Task.WhenAll(listening).EndedOrAsync(LastChance);
    }

    public override void Dispose()
    {
        base.Dispose();
        foreach (Link link in _links)
            link.Client.Dispose();
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => RunAsync(stoppingToken);

    private Link NewLink(Address address, ILogger log)
    {
        var client = new AddressClient(address, _options.Timeout, _time);
        return new Link(
            client,
            new NoticeSender(address, client, _signer, _time, log),
            new ReachabilityCheck(address, client, _time, log),
            new ReplyListener(address, client, _signer, Answer, _time, log));

        void Answer(string deviceId, DeviceCommand answer)
        {
            LastAnswer = new ButtonPress(answer.IncidentId, address.Carer);
            Answered?.Invoke(deviceId, answer);
        }
    }

    /// <summary>Returns whether any request was under way, or is now.</summary>
    private bool StartDue(CancellationToken cancellation)
    {
        bool wasBusy = Volatile.Read(ref _requests) > 0;
        List<Delivery> due = Queue.TakeDue();
        foreach (Delivery delivery in due)
            _ = DeliverAsync(delivery, cancellation);
        return wasBusy || due is not [];
    }

    private async Task DeliverAsync(Delivery delivery, CancellationToken cancellation)
    {
        Interlocked.Increment(ref _requests);
        NoticeSender sender = _links[delivery.Address].Sender;
        Failure? failure = await sender.SendAsync([.. delivery.Notices.Select(due => due.Notice)], cancellation);
        Queue.Report(delivery, failure);
        Interlocked.Decrement(ref _requests);
        _work.Signal();
    }

    /// <summary>All that talks to one address.</summary>
    private sealed record Link(AddressClient Client, NoticeSender Sender, ReachabilityCheck Reachability, ReplyListener Replies)
    {
        public string? Problem => Sender.Problem ?? Reachability.Problem ?? Replies.Problem;
    }
}

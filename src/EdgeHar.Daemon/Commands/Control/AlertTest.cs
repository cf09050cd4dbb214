using System.Diagnostics;
using EdgeHar.Daemon.Common.Notifications;
using EdgeHar.Daemon.Device.Outlets.Page;

namespace EdgeHar.Daemon.Commands.Control;

/// <summary>Has the running service raise a test alert, follows it to each address, and waits for an answer.</summary>
internal sealed class AlertTest(ServiceClient client, TextWriter output)
{
    public const int UsualWaitSeconds = 300;

    /// <summary>The service forgets a delivery when its alert ends, so the last that was seen of each address is kept here.</summary>
    private readonly Dictionary<int, Recipient> _seen = [];
    private bool _wasRaised;

    /// <summary>Returns whether somebody answered, and no address failed. The test is ended in any case.</summary>
    public async Task<bool> RunAsync(TimeSpan patience, CancellationToken stopping)
    {
        ServiceStatus status = await client.StatusAsync();
        if (status is { Carers: [], Broker: null })
        {
            output.WriteLine("No phone can ring, since neither notify_url nor broker is in use. Run: sudo edgehar setup");
            return false;
        }

        Alert test = await client.CommandAsync(DeviceCommand.Test);
        ServiceClient.RefuseDuring(test);
        try
        {
            var countdown = TimeSpan.FromSeconds(status.Health.CountdownS ?? 0);
            output.WriteLine($"A test counts down for {countdown.TotalSeconds} s. Let it run, and then answer Wearer is OK on the phone.");
            return Conclude(await FollowAsync(test.Id!, countdown + patience, stopping), test.Id!);
        }
        finally
        {
            // With its id, this can end no other alert.
            if ((await client.StatusAsync()).Alert is { IsOpen: true } open && open.Id == test.Id)
                await client.CommandAsync(DeviceCommand.Acknowledge, test.Id);
        }
    }

    private static IEnumerable<(int Index, Recipient Item)> RecipientsIn(ServiceStatus status) =>
        status.Carers.Append(status.Wearer).OfType<Recipient>().Index();

    private static string Describe(Recipient recipient) => recipient.State switch
    {
        DeliveryStage.Taken => $"{recipient.Name}: {recipient.Host} has taken the notice. {recipient.Problem}".TrimEnd(),
        DeliveryStage.Failing => $"{recipient.Name}: FAILED. {recipient.Problem}",
        _ => $"{recipient.Name}: the test ended before {recipient.Host} was seen to take the notice.",
    };

    private async Task<ServiceStatus> FollowAsync(string id, TimeSpan longest, CancellationToken stopping)
    {
        long start = Stopwatch.GetTimestamp();
        while (true)
        {
            ServiceStatus status = await client.StatusAsync();
            if (status.Alert.Id != id)
                return status;

            _wasRaised |= status.Alert.State == AlertState.Raised;
            NoteDeliveries(status);
            bool isOver = status.Alert is not { IsOpen: true, SeenAt: null } || Stopwatch.GetElapsedTime(start) > longest;
            if (isOver || stopping.IsCancellationRequested)
                return status;

            if (status.Carers is [_, { State: DeliveryStage.Waiting }])
                await client.CommandAsync("ring_second");
            await Task.Delay(ServiceClient.Poll, CancellationToken.None);
        }
    }

    private void NoteDeliveries(ServiceStatus status)
    {
        foreach ((int index, Recipient now) in RecipientsIn(status))
        {
            if (now.State is not (DeliveryStage.Taken or DeliveryStage.Failing) || _seen.GetValueOrDefault(index)?.State == now.State)
                continue;

            _seen[index] = now;
            output.WriteLine(Describe(now));
        }
    }

    private bool Conclude(ServiceStatus last, string id)
    {
        string? carer = last.LastAnswer is { } press && press.Id == id ? press.Carer : null;
        foreach ((_, Recipient unseen) in RecipientsIn(last).Where(each => !_seen.ContainsKey(each.Index) && each.Item.Name != carer))
            output.WriteLine(Describe(unseen));
        if (last.Broker is { } broker)
            output.WriteLine($"The broker: {broker} is {(last.BrokerConnected == true ? "connected" : "NOT connected")}.");

        (bool isAnswered, string verdict) = last.Alert switch
        {
            _ when carer is not null => (true, $"{carer} has answered on their phone."),
            { IsReal: true } => (false, "No phone has answered the test, and A REAL ALERT has taken its place. See to the wearer."),
            var other when other.Id != id => (false, "No phone has answered this test, since another alert took its place."),
            { Outcome: AlertOutcome.Cancelled or AlertOutcome.Helper } => (false, "No phone has answered: the wearer ended the test."),
            { IsOpen: false } when !_wasRaised => (false, "No phone has answered: the test ended before any had rung."),
            { IsOpen: false } or { SeenAt: not null } => (true, "The test was answered on a page or through the broker."),
            _ => (false, "No phone has answered. Check that it subscribes to the topic, and run: sudo edgehar test"),
        };
        output.WriteLine(verdict);
        bool hasLeftTheDevice = carer is not null || last.Broker is not null || _seen.Count > 0;
        bool hasFailure = last.BrokerConnected == false || _seen.Values.Any(each => each.State == DeliveryStage.Failing);
        return isAnswered && hasLeftTheDevice && !hasFailure;
    }
}

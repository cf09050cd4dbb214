using System.Numerics;
using EdgeHar.Daemon.Common.Notifications;
using EdgeHar.Daemon.Device.Alerts;
using EdgeHar.Daemon.Device.Outlets.History;
using EdgeHar.Daemon.Device.Outlets.Phone;
using EdgeHar.Daemon.Device.Pipeline;
using EdgeHar.Daemon.Watcher;
using EdgeHar.Runtime.Alerts;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Native;
using EdgeHar.Sensors.Emulation;
using Serilog.Core;

namespace EdgeHar.Tests.Formats;

/// <summary>Files as version 2 of their format wrote them. Users hold such files: never regenerate these.</summary>
public sealed class Version2Tests : IDisposable
{
    private readonly TempFolder _copy = new();

    public void Dispose() => _copy.Dispose();

    /// <summary>Random weights, in every operation.</summary>
    [Fact]
    public void A_model_gives_the_same_answers()
    {
        string path = Needs.InRepository("tests/Formats/Version2/operations.ehar");
        using var model = new NativeClassifier(ModelFile.Load(path));
        float[] window = [.. Enumerable.Range(0, 48).Select(index => 5 * MathF.Sin(index))];
        float[] probabilities = new float[2];
        model.Classify(window, probabilities);
        Assert.Equal(0.472685, probabilities[0], 1e-5);
        Assert.Equal(42.3081, model.EstimateOf("age"), 1e-3);
    }

    /// <summary>The fall model of release 0.2.0, with its shorter window and other channels. Owners have tuned it.</summary>
    [Theory]
    [InlineData("Falling", 1)]
    [InlineData("Lying", 0)]
    [InlineData("Jogging", 0)]
    public async Task An_older_fall_model_still_tells_a_fall(string act, int falls)
    {
        string model = Needs.InRepository("tests/Formats/Version2/fall.ehar");
        string recording = _copy.Write("synthetic.csv", Synthetic.Csv((Act.Walking, 10), (Enum.Parse<Act>(act), 10)));
        Outcome outcome = await Cli.Daemon("classify", recording, "--model", model, "--json");
        Assert.Equal(falls, outcome.Succeeded().OfType("fall").Length);
    }

    [Fact]
    public void The_history_opens_with_its_minutes_and_how_an_incident_ended()
    {
        string path = _copy.Write("history.db", File.ReadAllBytes(Needs.InRepository("tests/Formats/Version2/history.db")));
        DayRecord day = new HistoryDatabase(path).Read(new LocalDay(new(2027, 1, 2), TimeZoneInfo.Utc));
        Assert.Equal(20, day.Totals.Seconds["not_worn"]);
        Assert.Equal(("button", "acknowledged"), (day.Incidents.Single().Cause, day.Incidents.Single().Ending));
    }

    [Fact]
    public void The_calibration_opens()
    {
        File.Copy(Needs.InRepository("tests/Formats/Version2/calibration.json"), _copy["calibration.json"]);
        Calibration calibration = StateFiles.Calibration(_copy["calibration.json"], null);

        Assert.InRange(Vector3.Distance(calibration.Upright.Value, new Vector3(0.945f, 0, 0.327f)), 0, 0.001);
        Assert.Equal(0.268, calibration.Accelerometer.Offset.Z, 0.001);
        Assert.Equal(1.027, calibration.Accelerometer.Gain.Z, 0.001);
        Assert.NotEmpty(calibration.Accelerometer.Rests);
    }

    [Fact]
    public void The_watchers_file_opens()
    {
        File.Copy(Needs.InRepository("tests/Formats/Version2/watch.json"), _copy["watch.json"]);
        var wearer = StateFiles.Load(_copy["watch.json"], StoredWatchJson.Default.StoredWatch).Roster.Wearers.Single();
        Assert.Equal(("c57356a785ec4e59ace55af791546e48", "lying"), (wearer.Incidents.Single().Id, wearer.Movement.Activity));
    }

    [Fact]
    public void The_notices_open()
    {
        File.Copy(Needs.InRepository("tests/Formats/Version2/notices.json"), _copy["notices.json"]);
        TrackedIncident only = Assert.Single(StateFiles.Load(_copy["notices.json"], NoticesJson.Default.SavedNotices).Incidents);
        Assert.Equal((IncidentKind.Impaired, 1), (only.Incident.Kind, only.Addresses[0].Sent));
        Assert.NotNull(only.Arrived);
    }

    /// <summary>Two test alerts, which the webhook has had and the broker has not.</summary>
    [Fact]
    public void The_outbox_opens_with_each_consumers_progress()
    {
        File.Copy(Needs.InRepository("tests/Formats/Version2/alerts.db"), _copy["alerts.db"]);
        using var outbox = new Outbox(new OutboxDatabase(_copy["alerts.db"]), Logger.None);
        string[] consumers = [OutboxDatabase.AlertTopic, OutboxDatabase.FallTopic, AlertFeed.Consumer];
        foreach (string consumer in consumers)
            outbox.AddConsumer(consumer);

        Assert.Equal(AlertState.Raised, outbox.Stored.Alert.State);
        Assert.Equal([4, 4, 0], consumers.Select(outbox.DepthFor));
        Assert.True(outbox.Knows("0232b0dade394ed1b0d9b6a33988a333"));
    }
}

using EdgeHar.Daemon.Alerts;
using EdgeHar.Daemon.Webhook;
using EdgeHar.Runtime.Alerts;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Native;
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
        string path = Needs.InRepository("tests/EdgeHar.Tests/Formats/Version2/operations.ehar");
        using var model = new NativeClassifier(ModelFile.Load(path));
        float[] window = [.. Enumerable.Range(0, 48).Select(index => 5 * MathF.Sin(index))];
        float[] probabilities = new float[2];
        model.Classify(window, probabilities);
        Assert.Equal(0.472685, probabilities[0], 1e-5);
        Assert.Equal(42.3081, model.EstimateOf("age"), 1e-3);
    }

    /// <summary>Two test alerts, which the webhook has had and the broker has not.</summary>
    [Fact]
    public void The_outbox_opens_with_each_consumers_progress()
    {
        File.Copy(Needs.InRepository("tests/EdgeHar.Tests/Formats/Version2/alerts.db"), _copy["alerts.db"]);
        using var outbox = new Outbox(new OutboxDatabase(_copy["alerts.db"]), Logger.None);
        string[] consumers = [OutboxDatabase.AlertTopic, OutboxDatabase.FallTopic, AlertFeed.Consumer];
        foreach (string consumer in consumers)
            outbox.AddConsumer(consumer);

        Assert.Equal(AlertState.Raised, outbox.Stored.State);
        Assert.Equal([4, 4, 0], consumers.Select(outbox.DepthFor));
        Assert.True(outbox.Knows("0232b0dade394ed1b0d9b6a33988a333"));
    }
}

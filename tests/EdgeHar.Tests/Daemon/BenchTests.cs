using System.Globalization;
using System.Text.Json.Nodes;
using EdgeHar.Runtime.Graphs;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Monitoring;
using EdgeHar.Trainer.Architectures;

namespace EdgeHar.Tests.Daemon;

/// <summary>What <c>bench</c> reports, and never how fast anything is.</summary>
public sealed class BenchTests : IDisposable
{
    private static readonly string Activity = ModelSet.Shipped("activity.ehar");

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Twins_are_compared_with_the_first_model_for_their_task()
    {
        JsonNode[] lines = (await Cli.Daemon("bench", "--json", "--twins", "--windows", "7")).Succeeded().Json;

        string[] names = ["activity.ehar", "activity.onnx", "fall.ehar", "fall.onnx"];
        Assert.Equal(names, lines.Select(line => Path.GetFileName((string)line["model"])));
        foreach (JsonNode[] pair in lines.Chunk(2))
        {
            Assert.Equal(1, (double)pair[0]["ratio"]);
            Assert.Equal((double)pair[1]["p50_us"] / (double)pair[0]["p50_us"], (double)pair[1]["ratio"], 0.05);
        }

        Assert.Equal(["resample", "upright", "channels", "model"], Stages(lines[1]));
        Assert.Equal(["resample", "gate", "channels", "model"], Stages(lines[2]));
        Assert.All(lines, line => Assert.Equal(7, (int)line["windows"]));
        Assert.All(lines, line => Assert.True((double)line["hop_us"] > 0));
        Assert.All(lines[0]["stages"].AsArray(), stage => Assert.True((double)stage["mean_us"] > 0));
    }

    [Fact]
    public async Task Several_models_end_in_a_table()
    {
        Outcome bench = await Cli.Daemon("bench", "--twins", "--brief", "--windows", "1", "--model", Activity);

        Assert.Matches(@"\n\| activity\.ehar \| \w+ \| [\d.]+ \| [\d.]+ \| 1\.00 \|", bench.Succeeded().Output);
        Assert.Contains("\n| activity.onnx | onnxruntime |", bench.Output);
        Assert.DoesNotContain("BinaryConv", bench.Output);
    }

    [Fact]
    public async Task The_csv_holds_every_window_that_the_summary_is_of()
    {
        string csv = _folder["times.csv"];
        Outcome bench = await Cli.Daemon("bench", "--json", "--windows", "31", "--model", Activity, "--csv", csv);

        JsonNode line = Assert.Single(bench.Succeeded().Json);
        string[] rows = File.ReadAllLines(csv);
        Assert.Equal("model,backend,kernel,kind,index,name,us", rows[0]);
        ILookup<string, double> times = rows[1..]
            .Select(row => row.Split(','))
            .ToLookup(fields => fields[^4], fields => double.Parse(fields[^1], CultureInfo.InvariantCulture));
        Assert.Equal(31, times["window"].Count());
        Assert.Equal((double)line["p50_us"], times["window"].Order().ElementAt(15), 0.002);
        Assert.Equal(line["layers"].AsArray().Select(layer => (double)layer["mean_us"]), times["layer"]);
        Assert.Equal(line["stages"].AsArray().Select(stage => (double)stage["mean_us"]), times["stage"]);
        Assert.Equal([(double)line["hop_us"]], times["hop"]);
    }

    [Fact]
    public async Task A_models_name_stays_text_in_the_csv()
    {
        string model = _folder.Write("a,b.ehar", File.ReadAllBytes(Activity));
        string csv = _folder["a.csv"];
        (await Cli.Daemon("bench", "--brief", "--windows", "1", "--model", model, "--csv", csv)).Succeeded();
        Assert.StartsWith($"\"{model}\",native,", File.ReadAllLines(csv)[1]);
    }

    [Fact]
    public async Task The_csv_never_replaces_a_file_of_another_kind()
    {
        string model = _folder.Write("mine.ehar", "weights");
        (await Cli.Daemon("bench", "--csv", model)).Refused(".csv");
        Assert.Equal("weights", File.ReadAllText(model));
    }

    [Fact]
    public async Task A_model_that_one_imu_cannot_feed_is_timed_without_its_hop()
    {
        Model wide = Architecture.Untrained(new("compact") { Binary = true }, new Shape(32, 40), 3, seed: 1);
        string model = _folder.Write("wide.ehar", ModelFile.Write(wide));

        JsonNode line = (await Cli.Daemon("bench", "--json", "--windows", "1", "--model", model)).Succeeded().Json[0];

        Assert.Null(line["hop_us"]);
        Assert.Empty(Stages(line));
        Assert.NotEmpty(line["layers"].AsArray());
    }

    private static string[] Stages(JsonNode line) =>
        [.. line["stages"].AsArray().Select(stage => (string)stage["name"])];
}

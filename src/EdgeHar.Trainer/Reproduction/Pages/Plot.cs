using EdgeHar.Trainer.Reports;
using EdgeHar.Trainer.Reproduction.Runs;

namespace EdgeHar.Trainer.Reproduction.Pages;

/// <summary>A figure of one of the papers, from our results.</summary>
/// <param name="Name">Names its file.</param>
/// <param name="Title">Its caption.</param>
/// <param name="Draw">Gives an SVG file, or null until all its lines are measured.</param>
internal sealed record Plot(string Name, string Title, Func<ResultLookup, string?> Draw)
{
    public static Plot ErrorByEpoch(string name, params Row[] rows) => new(name, "Test error, first seed", results =>
        Lines("epoch", "test error, %", [.. rows.Select(row => Curve(row, Measurement.ErrorByEpoch, results))]));

    public static Plot Reliability(string name, params Row[] rows) => new(name, "Reliability, first seed", results =>
        AgainstConfidence("accuracy, %", [.. rows.Select(row => Curve(row, Measurement.Reliability, results))]));

    public static Plot Classes(string name, params Row[] rows) => new(name, "The classes, first seed", results =>
        AgainstConfidence("F1 of a class", [.. rows.Select(row => Curve(row, Measurement.Classes, results))]));

    /// <summary>A line through each family's generations, at the seeds' mean.</summary>
    public static Plot ByGeneration(string name, Metric metric, params (string Name, Row[] Generations)[] families)
    {
        return new Plot(name, $"{metric.Title} by generation", Draw);

        string? Draw(ResultLookup results) =>
            Lines("generation", metric.Title, [.. families.Select(each => Line(each.Name, each.Generations, results))]);

        Series? Line(string family, Row[] generations, ResultLookup results)
        {
            Sample?[] samples = [.. generations.Select(row => row.Measure(metric, results))];
            return samples.Contains(null) ? null : new(family, samples.Select((each, at) => ((double)at, each!.Mean)));
        }
    }

    private static Series? Curve(Row row, string name, ResultLookup results) => row.Curve(name, results) is { } points
        ? new Series(row.Label.Replace("`", ""), points.Select(point => (point[0], point[1])).Order())
        : null;

    private static string? Lines(string across, string up, Series?[] lines)
    {
        if (lines.Contains(null))
            return null;

        (double X, double Y)[] points = [.. lines.SelectMany(line => line!.Points)];
        var x = Axis.Around(across, [0, .. points.Select(point => point.X)]);
        return new Chart(x, Axis.Around(up, [.. points.Select(point => point.Y)])).DrawFile(lines!);
    }

    private static string? AgainstConfidence(string up, Series?[] lines) => lines.Contains(null)
        ? null
        : new Chart(new Axis("confidence, %", 100), new Axis(up, 100)) { HasDiagonal = true }.DrawFile(lines!);
}

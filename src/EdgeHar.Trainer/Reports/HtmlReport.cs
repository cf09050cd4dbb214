using EdgeHar.Runtime.Models;
using EdgeHar.Trainer.Scoring;
using static System.Net.WebUtility;

namespace EdgeHar.Trainer.Reports;

/// <summary>An evaluation as one HTML file, without scripts or outside assets.</summary>
internal static class HtmlReport
{
    private const string Style = """
        body { font: 15px/1.5 system-ui, sans-serif; color: #1c2330; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
        main { display: flex; flex-wrap: wrap; gap: 0 3rem } section { flex: 1 1 26rem; overflow-x: auto } section.wide { flex-basis: 100% }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums } td, th { padding: .2rem .6rem; text-align: right; border-bottom: 1px solid #e3e7ee }
        th:first-child { text-align: left } .matrix thead th { writing-mode: vertical-rl } figure { margin: 0 } figcaption span { white-space: nowrap }
        svg text { font-size: 11px; fill: #566 } .grid { stroke: #e3e7ee } .ideal { stroke: #99a; stroke-dasharray: 4 }
        """;

    public static string Write(string name, ModelManifest manifest, Scores scores, FallScores? falls) => $"""
        <!doctype html>
        <html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{HtmlEncode(name)}</title><style>{Style}</style>
        <h1>{HtmlEncode(name)}</h1>
        <p><strong>{scores}.</strong> {falls}<br>{HtmlEncode(manifest.Architecture)}, trained on {HtmlEncode(manifest.TrainedOn)}.</p>
        <main>
        <section class="wide"><h2>Confusion matrix</h2><p>Rows are the truth, columns the model's answer.</p>{Confusion(scores)}</section>
        <section><h2>Precision and recall</h2>{Table(["class", "windows", "precision", "recall", "F1"], scores.Classes.Select(c => (c.Label, $"{c.Windows}|{c.Precision:0.000}|{c.Recall:0.000}|{c.F1:0.000}")))}</section>
        <section><h2>Per person</h2>{Table(["person", "windows", "accuracy", "macro F1"], scores.BySubject.Select(p => (p.Subject, $"{p.Scores.Predictions.Count}|{p.Scores.Accuracy:0.0%}|{p.Scores.MacroF1:0.000}")))}</section>
        <section><h2>ROC, each class against the rest</h2>{Roc(scores)}</section>
        <section><h2>Reliability diagram</h2>{Chart.Lines("confidence", "accuracy", 1, 1, [new Series($"ECE {scores.Ece:0.000}", scores.Reliability.Select(bin => (bin.Confidence, bin.Accuracy)))], diagonal: true)}</section>
        <section><h2>Learning curve: loss</h2>{Curve("training loss", manifest.TrainingLoss)}</section>
        <section><h2>Learning curve: accuracy</h2>{Curve("validation accuracy", manifest.ValidationAccuracy)}</section>
        </main></html>
        """;

    private static string Table(string[] header, IEnumerable<(string Name, string Cells)> rows) =>
        $"<table><tr>{string.Concat(header.Select(cell => $"<th>{cell}"))}{string.Concat(rows.Select(row => $"<tr><th>{HtmlEncode(row.Name)}<td>{row.Cells.Replace("|", "<td>", StringComparison.Ordinal)}"))}</table>";

    private static string Confusion(Scores scores)
    {
        IEnumerable<string> rows = scores.Predictions.GroupBy(prediction => prediction.Truth).OrderBy(row => row.Key).Select(row =>
            $"<tr><th>{HtmlEncode(scores.Labels[row.Key])}" + string.Concat(scores.Labels.Select((_, guess) => row.Count(prediction => prediction.Guess == guess)).Select((count, guess) =>
                $"""<td style="background:hsl({(guess == row.Key ? 150 : 10)} 70% 50% / {0.6 * Math.Sqrt((double)count / row.Count()):0.00})">{count:#}""")));
        return $"""<table class="matrix"><thead><tr><td>{string.Concat(scores.Labels.Select(label => $"<th>{HtmlEncode(label)}"))}<tbody>{string.Concat(rows)}</table>""";
    }

    private static string Roc(Scores scores) => Chart.Lines("false positive rate", "true positive rate", 1, 1, [.. scores.Classes.Select(score =>
    {
        IReadOnlyList<(double False, double True)> curve = scores.Roc(scores.Labels.ToList().IndexOf(score.Label));
        double area = curve.Zip(curve.Skip(1), (from, to) => (to.False - from.False) * (from.True + to.True) / 2).Sum();
        return new Series($"{score.Label} (AUC {area:0.000})", curve);
    })], diagonal: true);

    private static string Curve(string name, IReadOnlyList<float>? values) => values is null or []
        ? $"<p>The model records no {name}.</p>"
        : Chart.Lines("epoch", name, Math.Ceiling(values.Count / 5.0) * 5, Math.Max(1, Math.Ceiling(values.Max())), [new Series(name, values.Select((value, epoch) => (epoch + 1.0, (double)value)))]);
}

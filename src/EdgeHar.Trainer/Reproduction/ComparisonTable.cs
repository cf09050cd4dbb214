using EdgeHar.Runtime;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Native;

namespace EdgeHar.Trainer.Reproduction;

/// <summary>Runs one group of experiments, and writes it as Markdown.</summary>
internal static class ComparisonTable
{
    public static void Write(IReadOnlyList<Experiment> experiments, ExperimentRunner runner, TextWriter table)
    {
        bool memory = experiments.Any(experiment => experiment.MeasuresMemory);

        // The born-again thesis reports the mean F1; the other papers weigh it by class size.
        bool macro = experiments[0].Group.StartsWith("born-again", StringComparison.Ordinal);
        table.WriteLine($"| Model | Paper's F1 | Ours, paper's split | Ours, by person | Accuracy | ECE | Weights | KB | MACs | µs | Epochs | Seed |{(memory ? " Peak MB |" : "")}");
        table.WriteLine($"|---|{string.Concat(Enumerable.Repeat("--:|", memory ? 12 : 11))}");
        foreach (Experiment experiment in experiments)
        {
            RunResult byPerson = runner.Run(experiment, randomSplit: false);
            RunResult? random = experiment.RandomSplitFlags is not null ? runner.Run(experiment, randomSplit: true) : null;
            foreach ((int index, ExperimentRow row) in experiment.Rows.Index())
            {
                ModelResult result = byPerson.Models[index];
                Model model = ModelFile.Load(runner.PathOf(result.File));
                table.WriteLine(
                    $"| {row.Name} | {row.PaperF1 ?? "none"} | {(random is not null ? F1(random.Models[index]) : row.PaperF1 is null ? "" : "by person")} | {F1(result)} | {100 * result.Accuracy:0.0} | {result.Ece:0.000} "
                    + $"| {model.Graph.WeightCount / 1e3:N0} k | {new FileInfo(runner.PathOf(result.File)).Length / 1e3:N0} | {model.Graph.Macs / 1e6:0.0} M | {Timing.Measure(new NativeClassifier(model), 300).P50:0} "
                    + $"| {(random is null ? "" : $"{random.Epochs}, ")}{byPerson.Epochs} | {(row.Sibling is ['g', 'e', 'n', var digit] ? byPerson.Seed + (digit - '0') : row.Sibling is null ? byPerson.Seed : "")} |{(memory ? $" {runner.PeakTrainingBytes(experiment, model) / 1e6:0} |" : "")}");
            }
        }

        string F1(ModelResult result) => $"{100 * (macro ? result.MacroF1 : result.WeightedF1):0.0}";
    }
}

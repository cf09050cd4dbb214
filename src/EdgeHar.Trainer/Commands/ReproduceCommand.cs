using System.CommandLine;
using EdgeHar.Trainer.Reproduction;
using TorchSharp;

namespace EdgeHar.Trainer.Commands;

internal static class ReproduceCommand
{
    public static Command Create(TextWriter output, TextWriter log)
    {
        string[] groups = [.. Experiment.All.Select(experiment => experiment.Group).Distinct(), PersonalGain.Group];
        var command = new Command("reproduce", "Run the papers' comparisons and print their tables. Run it again to resume.");
        var data = command.Flag<string>("--data", "The folder that holds hapt, uci-har, wisdm-watch and daphnet (default $EDGEHAR_DATA)");
        var work = command.Flag<string>("--work", "Where models and results are kept (default artifacts/reproduce)");
        var only = command.List("--only", $"Some of {string.Join(", ", groups)}, separated by commas");
        var scale = command.Number("--epoch-scale", 0.01, 1000, "Multiplies every run's epochs (default 1)");
        var file = command.Flag<string>("--output", "Write the tables to this Markdown file too");
        var threads = command.Number("--threads", 1, 256, "Threads for libtorch (default 1)");
        command.SetAction(parsed =>
        {
            string root = data(parsed) ?? Environment.GetEnvironmentVariable("EDGEHAR_DATA") ?? throw new InputException("Give the datasets' folder with --data, or in EDGEHAR_DATA.");
            if (only(parsed)?.Except(groups).FirstOrDefault() is { } unknown)
                throw new InputException($"There is no table '{unknown}'. The tables are {string.Join(", ", groups)}.");

            torch.set_num_threads(threads(parsed) ?? 1);
            var runner = new ExperimentRunner(root, work(parsed) ?? Path.Combine("artifacts", "reproduce"), scale(parsed) ?? 1, log);
            using var tables = new StringWriter { NewLine = "\n" };
            tables.WriteLine("# Reproduction results\n\nWritten by `edgehar-train reproduce`. [The papers](papers.md) gives the method and reads the results.");
            foreach (string group in only(parsed) ?? groups)
            {
                tables.WriteLine($"\n## {group}\n");
                if (group == PersonalGain.Group)
                    PersonalGain.WriteTable(runner, tables, log);
                else
                    ComparisonTable.Write([.. Experiment.All.Where(experiment => experiment.Group == group)], runner, tables);
            }

            output.Write(tables);
            if (file(parsed) is { } path)
                File.WriteAllText(path, tables.ToString());
        });
        return command;
    }
}

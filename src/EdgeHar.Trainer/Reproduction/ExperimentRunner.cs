using System.CommandLine;
using System.Text.Json;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Native;
using EdgeHar.Trainer.Commands;
using EdgeHar.Trainer.Scoring;
using EdgeHar.Trainer.Training;

namespace EdgeHar.Trainer.Reproduction;

internal sealed record ModelResult(string File, double Accuracy, double MacroF1, double WeightedF1, double Ece);

/// <summary>A finished run, with one result for each of its experiment's rows.</summary>
internal sealed record RunResult(string Flags, int Epochs, int Seed, IReadOnlyList<ModelResult> Models);

/// <summary>Runs experiments into a working folder. A finished run is kept; an interrupted one resumes from its checkpoint.</summary>
internal sealed class ExperimentRunner(string dataRoot, string work, double epochScale, TextWriter log)
{
    public string PathOf(string file) => Path.Combine(work, file);

    public RunResult Run(Experiment experiment, bool randomSplit)
    {
        string id = experiment.Id + (randomSplit ? "-random" : ""), flags = $"{(randomSplit ? experiment.RandomSplitFlags : experiment.Flags)} --validation 0 --split {(randomSplit ? "random" : "subjects")}";
        Recipe recipe = Parse(experiment.Data, flags);
        recipe = recipe with { Epochs = Math.Max(1, (int)Math.Round(recipe.Epochs!.Value * epochScale)) };
        if (Finished<RunResult>(id) is { } done && done.Flags == flags && done.Epochs == recipe.Epochs)
            return done;

        log.WriteLine($"{id}: train --data {experiment.Data} {flags}");
        var job = new TrainingJob(recipe, log);
        string output = PathOf($"{id}.ehar");
        job.Run(output);
        return Keep(id, new RunResult(flags, recipe.Epochs.Value, recipe.Seed, [.. experiment.Rows.Select(row =>
        {
            string path = row.Sibling is null ? output : TrainingJob.Sibling(output, row.Sibling);
            var scores = Scores.Of(new NativeClassifier(ModelFile.Load(path)), job.Problem.NewCutter(), job.Problem.Split.Test);
            return new ModelResult(Path.GetFileName(path), scores.Accuracy, scores.MacroF1, scores.WeightedF1, scores.Ece);
        })]));
    }

    /// <summary>At the paper's batch size of 200.</summary>
    public long? PeakTrainingBytes(Experiment experiment, Model model)
    {
        Recipe recipe = Parse(experiment.Data, experiment.Flags) with { BatchSize = 200 };
        return new TrainingRun(recipe, new TrainingJob(recipe, log).Problem, log).MeasureMemory(model.Graph);
    }

    public Recipe Parse(string data, string flags)
    {
        var command = new Command("train");
        Func<ParseResult, Recipe> recipe = TrainCommand.RecipeFlags(command);
        string[] source = data.Split(':');
        return recipe(command.Parse(["--data", $"{source[0]}:{Path.Combine(dataRoot, source[1])}", .. flags.Split(' ').Select(flag => flag.Replace("{work}", work, StringComparison.Ordinal))]));
    }

    public T? Finished<T>(string id)
        where T : class
    {
        try
        {
            return File.Exists(PathOf($"{id}.json")) ? JsonSerializer.Deserialize<T>(File.ReadAllText(PathOf($"{id}.json"))) : null;
        }
        catch (JsonException)
        {
            return null; // Cut off by the interruption: run it again.
        }
    }

    public T Keep<T>(string id, T result)
    {
        File.WriteAllText(PathOf($"{id}.json"), JsonSerializer.Serialize(result));
        return result;
    }
}

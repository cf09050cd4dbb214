using System.Text.Json;
using EdgeHar.Runtime.Models;
using EdgeHar.Trainer.Data;
using EdgeHar.Trainer.Readers;
using EdgeHar.Trainer.Scoring;
using EdgeHar.Trainer.Training;

namespace EdgeHar.Trainer.Reproduction;

internal sealed record ModelResult(string File, double Accuracy, double MacroF1, double WeightedF1, double Ece);

/// <summary>A finished run, with one result for each of its experiment's rows.</summary>
internal sealed record RunResult(string? Fingerprint, int Epochs, int Seed, IReadOnlyList<ModelResult> Models);

/// <summary>Runs experiments into a working folder. A finished run is kept; an interrupted one resumes.</summary>
internal sealed class ExperimentRunner(string dataRoot, string work, double epochScale, TextWriter log)
{
    /// <summary>The batch size at which the block-wise paper measures memory.</summary>
    private const int PapersBatch = 200;

    public string PathOf(string file) => Path.Combine(work, file);

    public RunResult RunByPerson(Experiment experiment) =>
        Run(experiment.Id, experiment.Recipe, SplitKind.Subjects, experiment.Rows);

    public RunResult? RunAtRandom(Experiment experiment) => experiment.RandomSplitRecipe is { } recipe
        ? Run($"{experiment.Id}-random", recipe, SplitKind.Random, experiment.Rows)
        : null;

    public long? PeakTrainingBytes(Experiment experiment, Model model)
    {
        Recipe recipe = Located(experiment.Recipe) with { BatchSize = PapersBatch };
        return TrainingMemory.Measure(recipe, new TrainingJob(recipe, Read, log).Problem, model.Graph);
    }

    /// <summary>The recipe with its data and its teacher where they lie on this machine.</summary>
    public Recipe Located(Recipe recipe)
    {
        string UnderRoot(string[] kindAndFolder) => $"{kindAndFolder[0]}:{Path.Combine(dataRoot, kindAndFolder[1])}";
        return recipe with
        {
            Data = [.. recipe.Data.Select(data => UnderRoot(data.Split(':')))],
            Teacher = recipe.Teacher is null ? null : PathOf(recipe.Teacher),
        };
    }

    public T? Finished<T>(string id)
        where T : class
    {
        string path = PathOf($"{id}.json");
        try
        {
            return File.Exists(path) ? JsonSerializer.Deserialize<T>(File.ReadAllText(path)) : null;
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

    private static Dataset Read(string data, double? rateHz) => DatasetReader.Read(data, rateHz);

    private static ModelResult Score(string path, Problem problem)
    {
        Scores scores = problem.Score(ModelFile.Load(path), problem.Split.Test);
        return new ModelResult(Path.GetFileName(path), scores.Accuracy, scores.MacroF1, scores.WeightedF1, scores.Ece);
    }

    private RunResult Run(string id, Recipe recipe, SplitKind split, IEnumerable<ExperimentRow> rows)
    {
        int epochs = Math.Max(1, (int)Math.Round(recipe.Epochs!.Value * epochScale));
        recipe = recipe with { Epochs = epochs, Split = recipe.Split with { Kind = split, Validation = 0 } };
        string fingerprint = JsonSerializer.Serialize(recipe);
        if (Finished<RunResult>(id) is { } done && done.Fingerprint == fingerprint)
            return done;

        log.WriteLine($"{id}: training {recipe.Architecture.Name} on {string.Join(" + ", recipe.Data)}.");
        var job = new TrainingJob(Located(recipe), Read, log);
        string output = PathOf($"{id}.ehar");
        job.Run(output);

        ModelResult[] results = [.. rows.Select(row => Score(row.ModelPath(output), job.Problem))];
        return Keep(id, new RunResult(fingerprint, epochs, recipe.Seed, results));
    }
}

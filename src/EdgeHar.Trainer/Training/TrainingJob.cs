using System.Text.Json;
using EdgeHar.Runtime;
using EdgeHar.Runtime.Graphs;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Native;
using EdgeHar.Trainer.Architectures;
using EdgeHar.Trainer.Data;
using EdgeHar.Trainer.Windows;

namespace EdgeHar.Trainer.Training;

/// <summary>
/// Follows a recipe from data to saved models: the network, any born-again generations, their ensemble.
/// </summary>
internal sealed class TrainingJob
{
    private readonly Recipe _recipe;
    private readonly TextWriter _log;

    public TrainingJob(Recipe recipe, DataSource data, TextWriter log)
    {
        recipe.Check();
        _recipe = recipe;
        _log = log;
        Source = LoadSource(recipe);
        using Classifier? teacher = recipe.Teacher is null ? null : Classifier.Load(recipe.Teacher);
        var builder = new ProblemBuilder(recipe, Source, teacher?.Manifest) { Log = log };
        Problem = builder.Load(data);
    }

    public Recipe Recipe => _recipe;

    public Model? Source { get; }

    /// <summary>Sees each model before it is saved, and throws to prevent that.</summary>
    public Action<Model>? Approve { get; set; }

    public Problem Problem { get; set; }

    /// <summary>False where the probabilities must stay as they are, or the validation side is only for the learning curve.</summary>
    public bool FitsTemperature { get; set; } = true;

    /// <summary>Where a generation or the ensemble of <paramref name="output"/> is saved.</summary>
    public static string Sibling(string output, string name) => Path.ChangeExtension(output, $".{name}.ehar");

    /// <summary>Every model that the recipe saves.</summary>
    public static IEnumerable<string> OutputsOf(Recipe recipe, string output)
    {
        IEnumerable<string> names = Enumerable.Range(0, recipe.Generations + 1).Select(generation => $"gen{generation}").Append("ensemble");
        return recipe.Generations == 0 ? [output] : [output, .. names.Select(name => Sibling(output, name))];
    }

    /// <summary>Saves the model, or the last generation, to <paramref name="output"/>.</summary>
    public Model Run(string output)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(output))!);
        Split split = Problem.Split;
        string heldBack = split.Test.Count > 0 ? $", {split.Test.Count} held back" : "";
        _log.WriteLine($"{split.Training.Count} windows to train on, {split.Validation.Count} to validate{heldBack}.");
        Problem = Problem.ForTraining(_recipe.Seed, _log);

        using Classifier? teacher = _recipe.Teacher is null ? null : Classifier.Load(_recipe.Teacher);
        if (teacher is not null)
            RequireFittingTeacher(teacher.Manifest);
        return _recipe.Generations == 0 ? Train(_recipe, teacher, output) : TrainGenerations(teacher, output);
    }

    private static Model? LoadSource(Recipe recipe)
    {
        if (recipe.From is null)
            return null;

        Model source = ModelFile.Load(recipe.From);
        if (source.Graph.Estimates is [var (estimated, _), ..])
            throw new InputException($"--from cannot start from a model that estimates {estimated}. Train without it.");
        if (recipe.Architecture.Binary && !source.Graph.Nodes.Any(node => node.Operation is BinaryConv))
        {
            throw new InputException(
                $"--from keeps its model's layers, and {recipe.From} is float. "
                + "For a binary model, use it as the --teacher.");
        }

        return source;
    }

    private Model TrainGenerations(Classifier? firstTeacher, string output)
    {
        // The marker lists the generations that this recipe has finished. Files of the same names may be left from another run.
        string marker = output + ".generations.checkpoint";
        string fingerprint = JsonSerializer.Serialize(_recipe);
        string[] finished = File.Exists(marker) ? File.ReadAllLines(marker) : [];

        List<Model> generations = [];
        for (int generation = 0; generation <= _recipe.Generations; generation++)
        {
            _log.WriteLine($"Generation {generation} of {_recipe.Generations}.");
            string path = Sibling(output, $"gen{generation}");
            bool done = finished.ElementAtOrDefault(generation) == fingerprint && File.Exists(path);
            using Classifier? parent = generation == 0 ? null : new NativeClassifier(generations[^1]);
            Recipe reseeded = _recipe with { Seed = _recipe.Seed + generation };
            generations.Add(done ? ModelFile.Load(path) : Train(reseeded, parent ?? firstTeacher, path));
            File.WriteAllLines(marker, Enumerable.Repeat(fingerprint, generation + 1));
        }

        // The ensemble holds only students. Generation 0 is a student only if it had a --teacher.
        List<Model> students = firstTeacher is null ? generations[1..] : generations;
        Save(Ensemble.Of(students), Sibling(output, "ensemble"));
        ModelFile.Save(generations[^1], output);
        File.Delete(marker);
        return generations[^1];
    }

    private Model Train(Recipe recipe, Classifier? teacher, string output)
    {
        var run = new TrainingRun(recipe, Problem, _log)
        {
            Source = Source,
            Teacher = teacher,
            WeightSeed = _recipe.SameStart ? _recipe.Seed : recipe.Seed,
            CheckpointPath = CheckpointOf(output),
        };
        return Save(run.Train(), output);
    }

    private static string CheckpointOf(string output) => output + ".checkpoint";

    /// <summary>Calibrates on the validation side, and scores on the test side. The checkpoint is kept until the model is saved.</summary>
    public Model Save(Model model, string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        if (FitsTemperature && Problem.Split.Validation.Count > 0)
        {
            float further = Problem.Score(model, Problem.Split.Validation).BestTemperature();
            model = model with { Manifest = model.Manifest with { Temperature = model.Manifest.Temperature * further } };
        }

        if (Problem.Split.Test.Count > 0)
        {
            string result = $"held-back data: {Problem.Score(model, Problem.Split.Test)}";
            model = model with { Manifest = model.Manifest with { ScoredOn = result } };
        }

        try
        {
            Approve?.Invoke(model);
        }
        catch (InputException)
        {
            // The next try will have other data or options, which the checkpoint would stand in the way of.
            File.Delete(CheckpointOf(path));
            throw;
        }

        ModelFile.Save(model, path);
        File.Delete(CheckpointOf(path));
        return model;
    }

    private void RequireFittingTeacher(ModelManifest theirs)
    {
        ModelManifest ours = Problem.Manifest;
        if (theirs.Labels.SequenceEqual(ours.Labels) && theirs.ReadsSameWindowAs(ours) && theirs.RateHz == ours.RateHz)
            return;
        throw new InputException(
            $"The teacher {_recipe.Teacher} has other labels, channels, rate or window than its student. "
            + "Train it on the same data with the same options.");
    }
}

using EdgeHar.Runtime;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Native;
using EdgeHar.Sensors.Recordings;
using EdgeHar.Trainer.Architectures;
using EdgeHar.Trainer.Scoring;

namespace EdgeHar.Trainer.Training;

/// <summary>Follows a recipe from data to saved models: the network, any born-again generations of it, and their ensemble.</summary>
internal sealed class TrainingJob
{
    private readonly Recipe _recipe;
    private readonly TextWriter _log;

    public TrainingJob(Recipe recipe, TextWriter log, RecordingOptions? recordings = null)
    {
        (_recipe, _log) = (recipe, log);
        Source = recipe.From is null ? null : ModelFile.Load(recipe.From);
        if (Source is not null && recipe.Architecture.Binary && !Source.Graph.Nodes.Any(node => node.Operation is Runtime.Graphs.BinaryConv))
            throw new InputException($"--from keeps its model's layers, and {recipe.From} is float. For a binary model, use it as the --teacher.");
        Problem = Problem.Load(recipe, Source?.Manifest, recordings ?? new RecordingOptions());
    }

    public Model? Source { get; }

    public Problem Problem { get; private set; }

    /// <summary>Where a generation or the ensemble of <paramref name="output"/> is saved.</summary>
    public static string Sibling(string output, string name) => Path.ChangeExtension(output, $".{name}.ehar");

    /// <summary>Saves the model, or the last generation, to <paramref name="output"/>.</summary>
    public Model Run(string output)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(output))!);
        _log.WriteLine($"{Problem.Split.Training.Count} windows to train on, {Problem.Split.Validation.Count} to validate, {Problem.Split.Test.Count} held back.");
        if (Source is not null && Problem.IsPersonal(_recipe))
        {
            WarnOfGapsInPersonalData();
            Problem = Personalisation.Prepare(Problem, Source, new Random(_recipe.Seed));
        }

        using Classifier? teacher = _recipe.Teacher is null ? null : LoadTeacher(_recipe.Teacher);
        if (_recipe.Generations == 0)
            return Save(Train(_recipe, teacher, output), output);

        // The marker tells an interrupted run's finished generations from an earlier run's files of the same names.
        string marker = output + ".generations.checkpoint", fingerprint = System.Text.Json.JsonSerializer.Serialize(_recipe);
        string[] done = File.Exists(marker) ? File.ReadAllLines(marker) : [];
        List<Model> generations = [];
        for (int generation = 0; generation <= _recipe.Generations; generation++)
        {
            string path = Sibling(output, $"gen{generation}");
            _log.WriteLine($"Generation {generation} of {_recipe.Generations}.");
            generations.Add(done.ElementAtOrDefault(generation) == fingerprint && File.Exists(path)
                ? ModelFile.Load(path)
                : Save(Train(_recipe with { Seed = _recipe.Seed + generation }, generation == 0 ? teacher : new NativeClassifier(generations[^1]), path), path));
            File.WriteAllLines(marker, Enumerable.Repeat(fingerprint, generation + 1));
        }

        Save(Ensemble.Of(generations[1..]), Sibling(output, "ensemble"));
        ModelFile.Save(generations[^1], output);
        File.Delete(marker);
        return generations[^1];
    }

    private Model Train(Recipe recipe, Classifier? teacher, string output) =>
        new TrainingRun(recipe, Problem, _log) { Source = Source, Teacher = teacher, CheckpointPath = output + ".checkpoint" }.Train();

    private void WarnOfGapsInPersonalData()
    {
        string[] missing = [.. Problem.Manifest.Labels.Except(Problem.Split.Training.Select(example => example.Label))];
        if (missing.Length > 0)
            _log.WriteLine($"The recordings have no {string.Join(", ", missing)}. The model keeps these classes, but may get worse at them; record a minute of each that matters.");
        if (Problem.Manifest.Channels.Contains("tilt") && Problem.Split.Training.Any(example => example.Recording is Data.ImuRecording { StandingUpright: null, WalkingUpright: null }))
            _log.WriteLine("Upright is not known for some recordings, so their posture cannot be learned. Record some standing or walking, or give --upright.");
    }

    /// <summary>Calibrates on the validation side and scores on the test side, both through the native engine.</summary>
    private Model Save(Model model, string path)
    {
        if (Problem.Split.Validation.Count > 0)
        {
            Scores uncalibrated = Scores.Of(new NativeClassifier(model), Problem.NewCutter(), Problem.Split.Validation);
            model = model with { Manifest = model.Manifest with { Temperature = model.Manifest.Temperature * uncalibrated.BestTemperature() } };
        }

        if (Problem.Split.Test.Count > 0)
            model = model with { Manifest = model.Manifest with { ScoredOn = $"held-back data: {Scores.Of(new NativeClassifier(model), Problem.NewCutter(), Problem.Split.Test)}" } };
        ModelFile.Save(model, path);
        return model;
    }

    private Classifier LoadTeacher(string path)
    {
        Classifier teacher = Classifier.Load(path);
        (ModelManifest theirs, ModelManifest ours) = (teacher.Manifest, Problem.Manifest);
        if (theirs.Labels.SequenceEqual(ours.Labels) && theirs.Channels.SequenceEqual(ours.Channels) && theirs.Window == ours.Window && theirs.RateHz == ours.RateHz)
            return teacher;
        teacher.Dispose();
        throw new InputException($"The teacher {path} has other labels, channels, rate or window than its student. Train it on the same data with the same options.");
    }
}

using System.Numerics;
using EdgeHar.Runtime.Falls;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Windows;

namespace EdgeHar.Runtime.Monitoring;

/// <summary>An activity model and a fall model that are known to fit the sensor.</summary>
public sealed record ModelSet(Classifier Activity, Classifier Fall) : IDisposable
{
    /// <summary>Whether the activity model needs to know which way is up.</summary>
    public bool NeedsUpright => new ImuChannels(Activity.Manifest.Channels, Activity.Manifest.Window).NeedsUpright;

    /// <summary>Where the activity model and the fall model were loaded from, in that order.</summary>
    public IReadOnlyList<string> Paths { get; private init; } = [];

    /// <summary>The path of a model that comes with the program.</summary>
    public static string Shipped(string name) => Path.Combine(AppContext.BaseDirectory, "models", name);

    /// <summary>
    /// The shipped model stands in for a task that none of <paramref name="paths"/> covers: falls are never left
    /// unwatched.
    /// </summary>
    public static ModelSet Load(IEnumerable<string> paths)
    {
        Dictionary<ModelTask, (Classifier Model, string Path)> models = [];
        try
        {
            foreach (string path in paths)
                Add(models, path);
            foreach (ModelTask task in Enum.GetValues<ModelTask>().Except(models.Keys))
                Add(models, Shipped($"{NameOf(task)}.ehar"));
            var (activity, fall) = (models[ModelTask.Activity], models[ModelTask.Fall]);
            return new ModelSet(activity.Model, fall.Model) { Paths = [activity.Path, fall.Path] };
        }
        catch
        {
            foreach ((Classifier model, _) in models.Values)
                model.Dispose();
            throw;
        }
    }

    /// <summary>Frees both.</summary>
    public void Dispose()
    {
        Activity.Dispose();
        Fall.Dispose();
    }

    private static string NameOf(ModelTask task) => task == ModelTask.Fall ? "fall" : "activity";

    private static void Add(Dictionary<ModelTask, (Classifier, string)> models, string path)
    {
        Classifier model = Classifier.Load(path);
        ModelTask task = model.Manifest.Task;
        if (!models.TryAdd(task, (model, path)))
        {
            model.Dispose();
            throw new ModelException(
                $"{path}: this is a second {NameOf(task)} model. Give at most one for activities and one for falls.");
        }

        ModelFile.WithPathInErrors(path, () => TryOut(model));
    }

    /// <summary>
    /// Runs a window of standing still, and falls, so that a model which loads but cannot work is refused at once.
    /// </summary>
    private static Classifier TryOut(Classifier model)
    {
        var window = new SlidingWindow(model);
        for (int sample = 0; sample < model.Manifest.Window; sample++)
            window.Push(Vector3.UnitX, default);

        float[] probabilities = [.. window.Classify(Vector3.UnitX)];
        if (!probabilities.All(probability => probability is >= 0 and <= 1.001f))
            throw new ModelException("The model does not give probabilities for a sensor at rest. Check its manifest, or train it again.");
        if (model.Manifest.Task == ModelTask.Fall && !FallModelCheck.CanFire(model))
            throw new ModelException("The model takes not even a hard fall for one. Check its manifest, or train it again.");
        return model;
    }
}

using System.Numerics;
using EdgeHar.Runtime;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Windows;

namespace EdgeHar.Daemon.Pipeline;

/// <summary>An activity model and a fall model that are known to fit the sensor.</summary>
internal sealed record ModelSet(Classifier Activity, Classifier Fall) : IDisposable
{
    public static string Shipped(string name) => Path.Combine(AppContext.BaseDirectory, "models", name);

    /// <summary>The shipped model stands in for a task that none of <paramref name="paths"/> covers: falls are never left unwatched.</summary>
    public static ModelSet Load(IEnumerable<string> paths)
    {
        Dictionary<ModelTask, Classifier> models = [];
        try
        {
            foreach (string path in paths)
                Add(path);
            foreach (ModelTask task in Enum.GetValues<ModelTask>().Where(task => !models.ContainsKey(task)))
                Add(Shipped($"{Json.Name(task)}.ehar"));
            return new ModelSet(models[ModelTask.Activity], models[ModelTask.Fall]);
        }
        catch
        {
            models.Values.ToList().ForEach(model => model.Dispose());
            throw;
        }

        void Add(string path)
        {
            Classifier model = Classifier.Load(path);
            if (!models.TryAdd(model.Manifest.Task, model))
            {
                model.Dispose();
                throw new ModelException($"{path}: this is a second {Json.Name(model.Manifest.Task)} model. Give at most one for activities and one for falls.");
            }

            _ = ModelFile.Naming(path, () => TryOut(model));
        }
    }

    public void Dispose()
    {
        Activity.Dispose();
        Fall.Dispose();
    }

    /// <summary>Runs a window of standing still, so that a model which loads but cannot work is refused before it is relied on.</summary>
    private static bool TryOut(Classifier model)
    {
        var window = new SlidingWindow(model);
        while (!window.Push(Vector3.UnitX, default))
        {
        }

        return window.Classify(Vector3.UnitX).ToArray().All(probability => probability is >= 0 and <= 1.001f)
            ? true : throw new ModelException("The model does not give probabilities for a sensor at rest. Check its manifest, or train it again.");
    }
}

using EdgeHar.Trainer.Training;

namespace EdgeHar.Trainer.Reproduction.Runs;

/// <summary>
/// Measures what memory today's code needs to train. A change to that can leave every answer as it was, so no
/// fingerprint would outdate a stored figure; and it takes seconds, with no trained weights.
/// </summary>
internal sealed class MemoryProbe(DataShelf data, Mode mode)
{
    /// <summary>The batch size at which the block-wise paper trains.</summary>
    private const int BatchSize = 200;

    private readonly Dictionary<Stage, long?> _peakBytes = [];

    /// <summary>Gives the last model its peak memory, if the experiment asks for that.</summary>
    public RunResult? AddTo(RunResult? result, Experiment experiment)
    {
        Stage last = experiment.Stages[^1];
        if (result is null || !experiment.MeasuresMemory || PeakBytes(last) is not { } bytes)
            return result;

        Measurement stored = result.Models[last.Name];
        var figures = new Dictionary<string, double>(stored.Figures) { [Metric.PeakMemory.Key] = bytes / 1e6 };
        return result with { Models = new(result.Models) { [last.Name] = stored with { Figures = figures } } };
    }

    private long? PeakBytes(Stage stage)
    {
        if (_peakBytes.TryGetValue(stage, out long? known))
            return known;

        Recipe recipe = mode.Apply(stage.Recipe) with { BatchSize = BatchSize };
        Problem problem = new ProblemBuilder(recipe, source: null).Load(data.Read);
        return _peakBytes[stage] = TrainingMemory.Measure(recipe, problem, problem.NewGraph(recipe.Architecture));
    }
}

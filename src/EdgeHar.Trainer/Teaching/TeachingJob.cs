using EdgeHar.Runtime.Models;
using EdgeHar.Trainer.Data;
using EdgeHar.Trainer.Readers;
using EdgeHar.Trainer.Reports;
using EdgeHar.Trainer.Tasks;
using EdgeHar.Trainer.Training;
using EdgeHar.Trainer.Windows;

namespace EdgeHar.Trainer.Teaching;

/// <summary>The flags of <c>train</c> for teaching a model an owner's recordings.</summary>
internal sealed record TeachingOptions
{
    [Flag("--all-layers", "With --from and your own recordings: train every layer, which can forget what was not recorded")]
    public bool AllLayers { get; init; }

    [Flag("--check", "With --from and your own recordings: a KIND:DIR on which to compare the old activities too")]
    public string? Check { get; init; }

    [Flag("--allow-loss", "Save a model although it got worse at its old activities, or may have")]
    public bool AllowsLoss { get; init; }
}

/// <summary>Teaches a trained model an owner's recordings, and saves it only if it has not been harmed.</summary>
internal sealed class TeachingJob(TrainingJob job, Model source, TeachingOptions options, TextWriter output, TextWriter log)
{
    /// <summary>The owner's windows, before any training repeats and adds to them.</summary>
    private readonly Problem _problem = job.Problem;

    private bool IsOfFalls => source.Manifest.Task == ModelTask.Fall;

    /// <summary>Training every layer is safe where every old activity was recorded, since all are then practised and checked.</summary>
    private bool KeepsWeights
    {
        get
        {
            bool canKeep = RegionHead.Fits(source.Graph) && job.Recipe is { Teacher: null, Generations: 0 };
            IEnumerable<string> unrecorded = source.Manifest.Labels.Except(_problem.Split.Training.Select(example => example.Label));
            bool couldForget = _problem.FineTuned is not null && unrecorded.Except([ActivityNames.Transition, ActivityNames.Other]).Any();
            return canKeep && !options.AllLayers && (IsOfFalls || couldForget);
        }
    }

    /// <summary>Null for any other kind of training.</summary>
    public static TeachingJob? Of(TrainingJob job, TeachingOptions options, TextWriter output, TextWriter log)
    {
        bool isOwn = job.Problem.Datasets.Any(data => data.IsPersonal);
        if (isOwn && job.Source is { } source && source.Manifest.ReadsSameWindowAs(job.Problem.Manifest))
            return new TeachingJob(job, source, options, output, log);
        if (isOwn && job.Source?.Manifest.Task == ModelTask.Fall)
            throw new InputException("A fall model that is taught keeps its window and channels. Leave out --window and --channels.");
        return options == new TeachingOptions()
            ? null
            : throw new InputException("--all-layers, --check and --allow-loss are for teaching a model. Give --from and --data csv:DIR.");
    }

    public void Run(string target)
    {
        job.Approve = IsOfFalls ? FallApproval() : ActivityApproval();
        if (!KeepsWeights)
        {
            job.Run(target);
            return;
        }

        // Fitting a temperature would move the fall model's thresholds.
        job.FitsTemperature = false;
        job.Save(WithRegions(), target);
    }

    private Action<Model> FallApproval()
    {
        var check = new FallCheck(source, _problem);
        return taught =>
        {
            if (check.Report(taught, output) is { } loss)
                throw new InputException($"The model was not saved. {loss} Leave out --all-layers, or try fall_sensitivity = low.");
        };
    }

    private Action<Model> ActivityApproval()
    {
        Dataset? others = options.Check is { } location ? DatasetReader.Read(location, source.Manifest.RateHz) : null;
        var check = new ActivityCheck(source, _problem, others);
        return taught =>
        {
            TrainingReport.Write(_problem, source, taught, output);
            if (check.Report(taught, output) is { } loss && !options.AllowsLoss)
                throw new InputException($"The model was not saved. {loss} --allow-loss saves it anyway.");
        };
    }

    private Model WithRegions()
    {
        int seed = job.Recipe.Seed;
        log.WriteLine("The model's weights stay as they are, so no epochs are run. --all-layers would train them.");
        FineTuning.WarnOfUnknownUpright(_problem.Split.Training, _problem.Manifest, log);
        Model start = IsOfFalls ? source : RegionHead.WithStemFeatures(source);
        List<Region> regions = IsOfFalls ? FalseAlarmRegions.Find(start, _problem, seed) : ActivityRegions.Find(start, _problem, seed);

        string taught = regions is [] ? "nothing" : string.Join(", ", regions.Select(region => region.Label).Distinct());
        log.WriteLine(regions is [] ? "The model gets these recordings right already." : $"Taught: {taught}.");
        return RegionHead.Add(start, regions, source.Manifest with
        {
            Labels = [.. source.Manifest.Labels.Union(regions.Select(region => region.Label))],
            TrainedOn = $"csv: taught {taught}, seed {seed}; from {source.Manifest.TrainedOn}",
            SeenSubjects = _problem.Manifest.SeenSubjects,
            OwnPostures = _problem.Manifest.OwnPostures,
            HeldBack = _problem.Manifest.HeldBack,
            ScoredOn = null,
        });
    }
}

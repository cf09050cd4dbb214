using EdgeHar.Trainer.Reproduction.Pages;
using EdgeHar.Trainer.Reproduction.Runs;
using EdgeHar.Trainer.Training;
using static EdgeHar.Trainer.Reproduction.Pages.Contest;
using static EdgeHar.Trainer.Reproduction.Runs.Metric;

namespace EdgeHar.Trainer.Reproduction.Papers;

/// <summary>The project's own network and recipes, against its own targets.</summary>
internal static class OwnRecipes
{
    private const string BinarySetting = "`compact` by the default recipe, on HAPT's 12 classes and test people. "
        + "Taught means by the float twin. Settled means a last stage under fixed batch norms, as the shipped activity "
        + "model has.";

    private const string WatchSetting = "`compact` by the default recipe, on the WISDM watch's test people. The "
        + "ResNet-of-ResNet paper's windows are 4.5 s; longer ones are an easier task.";

    private const string FineTuningSetting = "A binary `compact`, before and after "
        + "[fine-tuning](papers.md#fine-tuning) on each WISDM watch test person, over them all.";

    public static Comparison Binary()
    {
        var twin = new Recipe([Recipes.Hapt], new("compact")) { Epochs = 50 };
        Recipe taught = twin.Binary() with { Teacher = "float" };
        Recipe settling = taught with { FixedNorms = true, LearningRate = 0.0007, Epochs = 8 };
        var experiment = new Experiment(
            "hapt-binary",
            new Stage("float", twin),
            new Stage("plain", twin.Binary()),
            new Stage("taught", taught with { Epochs = 70 }),
            new Stage("taught-settled", settling with { From = "taught" }),
            new Stage("two-stage", taught with { TwoStage = true, Epochs = 70 }),
            new Stage("two-stage-settled", settling with { From = "two-stage" }));

        var floats = new Row("float twin", experiment, "float");
        var plain = new Row("binary", experiment, "plain");
        var oneStage = new Row("binary, taught", experiment, "taught");
        var oneSettled = new Row("binary, taught, settled", experiment, "taught-settled");
        var twoStages = new Row("binary, taught, in two stages", experiment, "two-stage");
        var twoSettled = new Row("binary, taught, in two stages, settled", experiment, "two-stage-settled");
        return new Comparison("binary", BinarySetting)
        {
            Metrics = [Accuracy, MacroF1, Ece, Size],
            Rows = [floats, plain, oneStage, oneSettled, twoStages, twoSettled],
            Claims =
            [
                new("Two stages, settled, are within half a point of float", Within(0.5, Accuracy, twoSettled, floats)),
                new("One stage, settled, is", Within(0.5, Accuracy, oneSettled, floats)),
                new("Two stages beat one of the same total length", Beats(Accuracy, twoSettled, oneSettled)),
            ],
        };
    }

    public static Comparison WatchByPerson()
    {
        var recipe = new Recipe([Recipes.Watch], new("compact")) { Epochs = 35 };
        var papers = new Row("windows of 4.5 s", new Experiment("watch-compact", recipe));
        var longer = new Row("windows of 10 s", new Experiment("watch-compact-long", recipe with { Window = 200 }));
        return new Comparison("wisdm-watch-people", WatchSetting)
        {
            Metrics = [WeightedF1, Accuracy, Ece],
            Rows = [papers, longer],
            Claims =
            [
                new("It reaches an F1 of 85 on the paper's windows", Passes(WeightedF1, papers, 85)),
                new("It does on the longer ones", Passes(WeightedF1, longer, 85)),
            ],
        };
    }

    public static Comparison FineTuning()
    {
        Recipe general = new Recipe([Recipes.Watch], new("compact")) { Epochs = 6 }.Binary();
        var experiment = new Experiment("watch-fine-tuning", general) { FineTunes = true };
        var before = new Row("before", experiment, PersonalGain.Before);
        var after = new Row("after", experiment, PersonalGain.After);
        return new Comparison("fine-tuning", FineTuningSetting)
        {
            Metrics = [Accuracy, MacroF1],
            Rows = [before, after],
            Claims = [new("A minute of each activity makes the model better", Beats(Accuracy, after, before))],
        };
    }
}

using System.CommandLine;
using EdgeHar.Trainer.Data;
using EdgeHar.Trainer.Networks;
using EdgeHar.Trainer.Readers;
using EdgeHar.Trainer.Training;
using EdgeHar.Trainer.Windows;

namespace EdgeHar.Trainer.Commands;

/// <summary>The options of <c>train</c> that make up a recipe, in groups that each fill in their part of it.</summary>
internal static class RecipeFlags
{
    private delegate Recipe Part(Recipe recipe, ParseResult parsed);

    public static Func<ParseResult, Recipe> AddTo(Command command)
    {
        var data = command.Required<string[]>(
            "--data", $"KIND:DIR, repeatable. Kinds: {string.Join(", ", DatasetReader.Kinds)}");
        var purpose = command.Choice<Purpose>(
            "--task",
            "The dataset's own classes (default), the device's activity or fall model for any mount, or who walks");
        var architecture = ArchitectureFlags.AddTo(command, isForFalls: parsed => purpose(parsed) == Purpose.Fall);
        Part[] parts =
        [
            Splitting(command), Windows(command), Method(command), Losses(command),
            Teaching(command), Start(command), Length(command),
        ];
        return parsed =>
        {
            var recipe = new Recipe(data(parsed), architecture(parsed)) { Purpose = purpose(parsed) ?? default };
            foreach (Part part in parts)
                recipe = part(recipe, parsed);
            return recipe;
        };
    }

    private static Part Splitting(Command command)
    {
        var split = command.Choice<SplitKind>(
            "--split", "What is held back (default subjects; recordings for csv data of under five people)");
        var bridge = command.Flag<bool>(
            "--bridge", "With --split random: let a window shift towards the next, where both are trained on");
        var fold = command.Number(
            "--fold", 0, SplitOptions.Folds,
            "Data without fixed test subjects: the fifth of the people held back (default 1; 0 for none)");
        var validation = command.Number(
            "--validation", 0, 0.5,
            "Share of the training side kept for learning curves and calibration (default 0.1)");
        return (recipe, parsed) => recipe with
        {
            Split = new SplitOptions
            {
                Kind = split(parsed),
                Bridges = bridge(parsed),
                Fold = fold(parsed) ?? recipe.Split.Fold,
                Validation = validation(parsed) ?? recipe.Split.Validation,
            },
        };
    }

    private static Part Windows(Command command)
    {
        var channels = command.List("--channels", "Train on these channels only, separated by commas");
        var upright = command.Direction(
            "--upright", "X,Y,Z that the accelerometer reads when the wearer stands (default: from the recordings)");
        var window = command.Number("--window", 8, 16384, "Samples in a window (default: the dataset's paper's)");
        var hop = command.Number("--hop", 1, 16384, "Samples between windows");
        var augmentation = command.Choice<Augmentation>(
            "--augment", "Each level includes the one before (default people; sensors with --task)");
        var jitter = command.Number("--jitter", 0, 20.0, "Gaussian noise on the input, in standard deviations");
        var mixup = command.Number("--mixup", 0, 1.0, "Share of the windows that are blended with another");
        var unscaled = command.Flag<bool>("--unscaled", "Leave the channels in their own units");
        return (recipe, parsed) => recipe with
        {
            Channels = channels(parsed),
            Upright = upright(parsed) is { } up ? [up.X, up.Y, up.Z] : null,
            Window = window(parsed),
            Hop = hop(parsed),
            Augmentation = augmentation(parsed),
            Jitter = jitter(parsed) ?? recipe.Jitter,
            Mixup = mixup(parsed) ?? recipe.Mixup,
            Unscaled = unscaled(parsed),
        };
    }

    private static Part Method(Command command)
    {
        var dropout = command.Number("--dropout", 0, 0.9, "Share of each block's output dropped in training");
        var stochastic = command.Flag<bool>("--stochastic", "Binarise activations stochastically while training");
        var twoStage = command.Flag<bool>("--two-stage", "With --binary: real weights for the first half of the run");
        return (recipe, parsed) => recipe with
        {
            Dropout = dropout(parsed) ?? recipe.Dropout,
            Stochastic = stochastic(parsed),
            TwoStage = twoStage(parsed),
        };
    }

    private static Part Losses(Command command)
    {
        var loss = command.Choice<LossKind>("--loss", "Back-propagate globally (default), or block by block");
        var fullHeads = command.Flag<bool>("--full-heads", "The local losses as published, in place of cheaper ones");
        var classWeights = command.Flag<bool>("--class-weights", "Weigh classes by inverse frequency");
        var smoothing = command.Number("--label-smoothing", 0, 0.9, "Share of a label spread evenly (default 0.05)");
        var share = command.Number(
            "--label-share", 0, 1.0, "The labels' part of the loss beside a teacher (default 0.5) or the age (5/6)");
        var gradNorm = command.Number("--grad-norm", 0, 5.0, "Learn that part by GradNorm with this alpha; try 1.5");
        return (recipe, parsed) => recipe with
        {
            Loss = loss(parsed) ?? recipe.Loss,
            FullHeads = fullHeads(parsed),
            ClassWeights = classWeights(parsed),
            LabelSmoothing = smoothing(parsed) ?? recipe.LabelSmoothing,
            LabelShare = share(parsed),
            GradNorm = gradNorm(parsed),
        };
    }

    private static Part Teaching(Command command)
    {
        var teacher = command.Flag<string>("--teacher", "Distil from this model");
        var temperature = command.Number("--distil-temperature", 0.1, 50, "Softens teacher and student (default 2)");
        var unweighted = command.Flag<bool>("--unweighted-teacher", "Keep class weights off the teacher's loss");
        var generations = command.Number(
            "--generations", 0, 20, "Born-again generations; also saves each, and their ensemble");
        var sameStart = command.Flag<bool>("--same-start", "Start every generation from the same weights");
        return (recipe, parsed) => recipe with
        {
            Teacher = teacher(parsed),
            DistillationTemperature = temperature(parsed) ?? recipe.DistillationTemperature,
            UnweightedTeacher = unweighted(parsed),
            Generations = generations(parsed) ?? recipe.Generations,
            SameStart = sameStart(parsed),
        };
    }

    private static Part Start(Command command)
    {
        var from = command.Flag<string>("--from", "Start from this .ehar model, with its architecture");
        var fixedNorms = command.Flag<bool>("--fixed-norms", "With --from: keep the batch norms' statistics fixed");
        var matches = command.List(
            "--match-channels", "With --from: DATA=MODEL pairs of channels' names, separated by commas");
        return (recipe, parsed) => recipe with
        {
            From = from(parsed),
            FixedNorms = fixedNorms(parsed),
            ChannelMatches = matches(parsed) is { } pairs ? ParseMatches(pairs) : null,
        };
    }

    private static Dictionary<string, string> ParseMatches(string[] pairs)
    {
        Dictionary<string, string> matches = [];
        foreach (string pair in pairs)
        {
            if (pair.Split('=') is not [var data, var model] || !matches.TryAdd(data, model))
            {
                throw new InputException(
                    $"--match-channels takes each of the data's channels once, as in trunk_ax=ax; not '{pair}'.");
            }
        }

        return matches;
    }

    private static Part Length(Command command)
    {
        var epochs = command.Number("--epochs", 1, 10_000, "Passes over the data (default 50; 20 with --from)");
        var rate = command.Number("--learning-rate", 1e-6, 1, "Peak learning rate (default 0.004; 0.001 with --from)");
        var batch = command.Number("--batch", 2, 4096, "Windows in a batch (default 64)");
        var seed = command.Number("--seed", 0, 1_000_000_000, "The same seed gives the same weights (default 1)");
        return (recipe, parsed) => recipe with
        {
            Epochs = epochs(parsed),
            LearningRate = rate(parsed),
            BatchSize = batch(parsed) ?? recipe.BatchSize,
            Seed = seed(parsed) ?? recipe.Seed,
        };
    }
}

using System.CommandLine;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Native;
using EdgeHar.Trainer.Data;
using EdgeHar.Trainer.Networks;
using EdgeHar.Trainer.Readers;
using EdgeHar.Trainer.Scoring;
using EdgeHar.Trainer.Training;
using TorchSharp;

namespace EdgeHar.Trainer.Commands;

internal static class TrainCommand
{
    public static Command Create(TextWriter output, TextWriter log)
    {
        var command = new Command("train", "Train a model. Run the same command again to resume after an interruption.");
        var recipe = RecipeFlags(command);
        var path = command.Required<string>("--output", "The .ehar file to write", "-o");
        var recordings = RecordingFlags.AddTo(command, log);
        var threads = command.Number("--threads", 1, 256, "Threads for libtorch (default 1); the weights depend on it");
        command.SetAction(parsed =>
        {
            string target = ModelCommands.Ending(path(parsed), ".ehar");
            var job = new TrainingJob(recipe(parsed), log, recordings(parsed));
            torch.set_num_threads(threads(parsed) ?? 1);
            Report(job, job.Run(target), output);
            ModelCommands.ReportSaved(target, output);
        });
        return command;
    }

    public static Func<ParseResult, Recipe> RecipeFlags(Command command)
    {
        var data = command.Required<string[]>("--data", $"KIND:DIR, repeatable. Kinds: {string.Join(", ", DatasetReader.Kinds)}");
        var architecture = ArchitectureFlags.AddTo(command);
        var purpose = command.Choice<Purpose>("--task", "The dataset's own classes (default), or the device's activity or fall model for any mount");
        var split = command.Choice<SplitKind>("--split", "What is held back (default subjects; recordings for csv data of under five people)");
        var fold = command.Number("--fold", 0, SplitOptions.Folds, "Data without fixed test subjects: the fifth of the people held back (default 1; 0 for none)");
        var validation = command.Number("--validation", 0, 0.5, "Share of the training side kept for learning curves and calibration (default 0.1)");
        var channels = command.List("--channels", "Train on these channels only, separated by commas");
        var upright = command.Direction("--upright", "X,Y,Z that the accelerometer reads when the wearer stands (default: from the recordings)");
        var window = command.Number("--window", 8, 16384, "Samples in a window (default: the dataset's paper's)");
        var hop = command.Number("--hop", 1, 16384, "Samples between windows");
        var augmentation = command.Choice<Augmentation>("--augment", "Each level includes the one before (default people; sensors with --task)");
        var jitter = command.Number("--jitter", 0, 20.0, "Gaussian noise on the input, in standard deviations");
        var loss = command.Choice<LossKind>("--loss", "Back-propagate globally (default), or block by block");
        var stochastic = command.Flag<bool>("--stochastic", "Binarise activations stochastically while training");
        var classWeights = command.Flag<bool>("--class-weights", "Weigh classes by inverse frequency");
        var teacher = command.Flag<string>("--teacher", "Distil from this model");
        var temperature = command.Number("--distil-temperature", 0.1, 50, "Softens teacher and student (default 2)");
        var generations = command.Number("--generations", 0, 20, "Born-again generations; also saves each, and their ensemble");
        var from = command.Flag<string>("--from", "Start from this .ehar model, with its architecture");
        var epochs = command.Number("--epochs", 1, 10_000, "Passes over the data (default 50; 20 with --from)");
        var rate = command.Number("--learning-rate", 1e-6, 1, "Peak learning rate (default 0.004; 0.001 with --from)");
        var batch = command.Number("--batch", 2, 4096, "Windows in a batch (default 64)");
        var seed = command.Number("--seed", 0, 1_000_000_000, "The same seed gives the same weights (default 1)");
        return parsed =>
        {
            var defaults = new Recipe(data(parsed), architecture(parsed));
            return defaults with
            {
                Purpose = purpose(parsed) ?? defaults.Purpose,
                Split = new SplitOptions { Kind = split(parsed), Fold = fold(parsed) ?? defaults.Split.Fold, Validation = validation(parsed) ?? defaults.Split.Validation },
                Channels = channels(parsed),
                Upright = upright(parsed) is { } up ? [up.X, up.Y, up.Z] : null,
                Window = window(parsed),
                Hop = hop(parsed),
                Augmentation = augmentation(parsed),
                Jitter = jitter(parsed) ?? defaults.Jitter,
                Loss = loss(parsed) ?? defaults.Loss,
                Stochastic = stochastic(parsed),
                ClassWeights = classWeights(parsed),
                Teacher = teacher(parsed),
                DistillationTemperature = temperature(parsed) ?? defaults.DistillationTemperature,
                Generations = generations(parsed) ?? defaults.Generations,
                From = from(parsed),
                Epochs = epochs(parsed),
                LearningRate = rate(parsed),
                BatchSize = batch(parsed) ?? defaults.BatchSize,
                Seed = seed(parsed) ?? defaults.Seed,
            };
        };
    }

    private static void Report(TrainingJob job, Model model, TextWriter output)
    {
        IReadOnlyList<Example> test = job.Problem.Split.Test;
        if (test.Count == 0)
        {
            output.WriteLine("Nothing was held back, so there is no score.");
            return;
        }

        if (job.Source is { } source && source.Manifest.Channels.SequenceEqual(model.Manifest.Channels) && source.Manifest.Window == model.Manifest.Window)
        {
            output.WriteLine("Before, on the held-back data:");
            Scores.Of(new NativeClassifier(source), job.Problem.NewCutter(), test).WriteTable(output);
            output.WriteLine();
            output.WriteLine("After:");
        }

        Scores.Of(new NativeClassifier(model), job.Problem.NewCutter(), test).WriteTable(output);
    }
}

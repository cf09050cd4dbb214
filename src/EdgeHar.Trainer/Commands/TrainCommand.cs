using System.CommandLine;
using EdgeHar.Trainer.Reports;
using EdgeHar.Trainer.Teaching;
using EdgeHar.Trainer.Training;
using TorchSharp;

namespace EdgeHar.Trainer.Commands;

internal static class TrainCommand
{
    public static Command Create(TextWriter output, TextWriter log)
    {
        var command = new Command("train", "Train a model. Run the same command again to resume after an interruption.");
        var data = command.Required<string[]>("--data", DataFlags.Help);
        var recipes = new RecipeFlags(command);
        var teachingFlags = new FlagBinder(command, typeof(TeachingOptions));
        var path = command.Required<string>("--output", "The .ehar file to write", "-o");
        var files = new DataFlags(command, log);
        var threads = command.Number("--threads", 1, 256, "Threads for libtorch (default 1); the weights depend on it");
        command.SetAction(parsed =>
        {
            Recipe recipe = recipes.Read(data(parsed), parsed);
            string target = path(parsed);
            foreach (string model in TrainingJob.OutputsOf(recipe, OutputFile.Ending(target, ".ehar")))
                OutputFile.Guard(model, OutputFile.ModelStart, recipe.From, recipe.Teacher);

            var job = new TrainingJob(recipe, files.Reader(parsed), log);
            ClassWarnings.Write(job.Problem, log);
            torch.set_num_threads(threads(parsed) ?? 1);
            if (TeachingJob.Of(job, teachingFlags.Fill(new TeachingOptions(), parsed), output, log) is { } teaching)
                teaching.Run(target);
            else
                TrainingReport.Write(job.Problem, job.Source, job.Run(target), output);
            OutputFile.ReportSaved(target, output);
        });
        return command;
    }
}

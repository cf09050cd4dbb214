using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Native;
using EdgeHar.Trainer.Data;
using EdgeHar.Trainer.Readers;
using EdgeHar.Trainer.Scoring;
using EdgeHar.Trainer.Training;

namespace EdgeHar.Trainer.Reproduction;

internal sealed record PersonResult(string Subject, int Windows, double Before, double After);

/// <summary>What an owner gains by fine-tuning: each WISDM watch test subject gives their first minute of each activity, and is scored on the rest.</summary>
internal static class PersonalGain
{
    public const string Group = "fine-tuning";

    private static readonly Experiment General = new(Group, "watch-compact", "wisdm2019:wisdm-watch", "--arch compact --binary --epochs 6", new ExperimentRow("general"));

    public static void WriteTable(ExperimentRunner runner, TextWriter table, TextWriter log)
    {
        RunResult general = runner.Run(General, randomSplit: false);
        string id = $"watch-personal-{general.Epochs}";
        PersonResult[] people = runner.Finished<PersonResult[]>(id) ?? runner.Keep(id, Measure(runner, ModelFile.Load(runner.PathOf(general.Models[0].File)), log));
        table.WriteLine("| Person | Windows | Accuracy before | After |");
        table.WriteLine("|---|--:|--:|--:|");
        int windows = people.Sum(person => person.Windows);
        foreach (PersonResult person in people.Append(new("All", windows, people.Sum(each => each.Before * each.Windows) / windows, people.Sum(each => each.After * each.Windows) / windows)))
            table.WriteLine($"| {person.Subject} | {person.Windows} | {100 * person.Before:0.0} | {100 * person.After:0.0} |");
    }

    private static PersonResult[] Measure(ExperimentRunner runner, Model general, TextWriter log)
    {
        ModelManifest manifest = general.Manifest;
        Dataset data = DatasetReader.Read(runner.Parse(General.Data, General.Flags).Data[0]);

        // The defaults of an owner's own `train --data csv:DIR --from MODEL`.
        var recipe = new Recipe(["csv:"], new("compact"));
        return [.. data.TestSubjects!.Order(StringComparer.Ordinal).Select(subject =>
        {
            List<Segment> first = [], rest = [];
            foreach (IGrouping<string, Segment> activity in data.Segments.Where(segment => segment.Recording.Subject == subject).GroupBy(segment => segment.Label))
            {
                int wanted = (int)(60 * data.RateHz);
                foreach (Segment segment in activity)
                {
                    // A whole window lies between the two sides.
                    int cut = Math.Min(segment.End, segment.Start + wanted);
                    first.Add(segment with { End = cut });
                    rest.Add(segment with { Start = wanted > 0 ? cut + manifest.Window : cut });
                    wanted -= cut - segment.Start;
                }
            }

            var problem = Personalisation.Prepare(new Problem(manifest, [data], new Split(Windows(first), [], Windows(rest))), general, new Random(recipe.Seed));
            log.WriteLine($"Fine-tuning for {subject}.");
            Model tuned = new TrainingRun(recipe, problem, TextWriter.Null) { Source = general }.Train();
            return new PersonResult(subject, problem.Split.Test.Count, Accuracy(general), Accuracy(tuned));

            double Accuracy(Model model) => Scores.Of(new NativeClassifier(model), problem.NewCutter(), problem.Split.Test).Accuracy;
        })];

        Example[] Windows(List<Segment> segments) => [.. Dataset.Windows(segments.Where(segment => segment.End - segment.Start >= manifest.Window), manifest.Window, manifest.Hop)];
    }
}

using System.Text.Json.Nodes;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Monitoring;
using EdgeHar.Runtime.Native;
using EdgeHar.Sensors;
using EdgeHar.Sensors.Emulation;
using EdgeHar.Trainer.Data;
using EdgeHar.Trainer.Scoring;
using EdgeHar.Trainer.Windows;

namespace EdgeHar.Tests.Trainer;

[Collection(Needs.Torch)]
public sealed class TeachingTests : IDisposable
{
    private static readonly string Activity = ModelSet.Shipped("activity.ehar");
    private static readonly string Fall = ModelSet.Shipped("fall.ehar");

    private readonly TempFolder _folder = new();

    private string Taught => _folder["mine.ehar"];

    public void Dispose() => _folder.Dispose();

    /// <summary>The method was tuned on DSA's people 1 to 4.</summary>
    [Theory]
    [InlineData("cycling", "dsa/p7")]
    [InlineData("rowing", "dsa/p8")]
    public void An_exercise_is_learned_from_40_seconds_and_the_old_activities_are_kept(string exercise, string subject)
    {
        Needs.Time();
        Dataset person = RealData.Of("dsa").OfSubjects(new HashSet<string> { subject });
        Recording shown = Record40Seconds(person, exercise)[0];
        Record40Seconds(person, "standing");

        Assert.Contains($"'{exercise}' displaces 'other'", Teach(Activity).Succeeded().Output);

        Scores later = Score(Taught, person, example => example.Recording == shown && example.Start > 60 * person.RateHz);
        Assert.InRange(Recall(later, exercise), 0.9, 1);
        (Scores before, Scores after) = (Score(Activity, person), Score(Taught, person));
        Assert.All(
            ["walking", "jogging", "upstairs", "downstairs", "sitting", "standing", "lying"],
            label => Assert.InRange(Recall(after, label), Recall(before, label) - 0.05, 1));

        Dataset hapt = RealData.Of("hapt");
        Dataset strangers = hapt.OfSubjects(hapt.TestSubjects);
        Assert.InRange(Score(Activity, strangers).Accuracy - Score(Taught, strangers).Accuracy, -1, 0.02);
    }

    [Fact]
    public void The_report_says_what_was_not_checked_and_the_model_runs_as_onnx_too()
    {
        RecordRocking();
        string report = Teach(Activity).Succeeded().Output;
        Assert.Matches(@"rocking +your held-back data +\d+ +0\.0% +100\.0%", report);
        Assert.Contains("Not checked: walking, jogging, upstairs, downstairs, sitting, lying", report);

        _folder.Write("later/rocking.csv", Synthetic.Csv(Synthetic.Rocking(50).Skip(123)));
        _folder.Write("later/standing.csv", Synthetic.Csv(Synthetic.Samples((Act.Standing, 30)).Skip(123)));
        TrainerProgram.Run("export", Taught, "-o", _folder["mine.onnx"]).Succeeded();
        foreach (string model in (string[])[Taught, _folder["mine.onnx"]])
        {
            JsonNode scores = TrainerProgram.Run("evaluate", "--model", model, "--data", $"csv:{_folder["later"]}", "--json")
                .Succeeded().Json.Single();
            Assert.Equal(1, (double)scores["accuracy"]);
            Assert.Equal((int)scores["windows"], scores["predictions"].AsArray().Count);
            Assert.Equal((int)scores["windows"], scores["confusion"].AsArray().Sum(row => row.AsArray().Sum(count => (int)count)));
        }
    }

    [Fact]
    public void A_taught_model_can_be_taught_again()
    {
        RecordRocking();
        Teach(Activity).Succeeded();
        File.Move(Taught, _folder["first.ehar"]);
        _folder.Write("own/marching.csv", Synthetic.Csv((Act.Jogging, 40)));

        string report = Teach(_folder["first.ehar"], "--allow-loss").Succeeded().Output;

        Assert.Matches(@"rocking +your training data +\d+ +100\.0% +100\.0%", report);
        Assert.Matches(@"marching +your held-back data +\d+ +0\.0% +100\.0%", report);
    }

    [Fact]
    public void Only_a_model_that_was_shown_sitting_takes_over_from_the_rule_for_postures()
    {
        RecordRocking();
        Teach(Activity).Succeeded();
        Assert.False(ModelFile.Load(Taught).Manifest.KnowsWearer());

        _folder.Write("own/sitting.csv", Synthetic.Csv((Act.Sitting, 40)));
        Teach(Activity).Succeeded();
        Assert.True(ModelFile.Load(Taught).Manifest.KnowsWearer());
    }

    [Fact]
    public void A_model_that_loses_an_old_activity_is_saved_only_with_the_flag()
    {
        _folder.Write("own/strolling.csv", Synthetic.Csv((Act.Walking, 40)));
        _folder.Write("own/standing.csv", Synthetic.Csv((Act.Standing, 40)));
        _folder.Write("check/walking.csv", Synthetic.Csv((Act.Walking, 40)));
        string[] check = ["--check", $"csv:{_folder["check"]}"];

        Outcome refusal = Teach(Activity, check);
        refusal.Refused("not saved", "walking went from 100.0%", "--allow-loss");
        Assert.Contains("'strolling' displaces 'walking'", refusal.Output);
        Assert.False(File.Exists(Taught));

        Teach(Activity, [.. check, "--allow-loss"]).Succeeded();
        Assert.True(File.Exists(Taught));
    }

    [Fact]
    public void An_exercise_that_looks_like_an_old_activity_is_saved_only_once_that_is_recorded_too()
    {
        Needs.Time();
        Dataset person = RealData.Of("dsa").OfSubjects(new HashSet<string> { "dsa/p8" });
        Record40Seconds(person, "stepper");
        Record40Seconds(person, "standing");
        Teach(Activity).Refused("not saved", "'stepper' looks like", "stairs", "Record 40 s");
        Assert.False(File.Exists(Taught));

        Recording[] stairs = [.. Record40Seconds(person, "upstairs"), .. Record40Seconds(person, "downstairs")];
        Teach(Activity).Succeeded();
        Scores later = Score(Taught, person, example => !stairs.Contains(example.Recording));
        Assert.All(["upstairs", "downstairs"], label => Assert.InRange(Recall(later, label), 0.8, 1));
    }

    [Fact]
    public void A_quiet_activity_is_not_saved_in_the_place_of_a_posture_that_was_not_recorded()
    {
        _folder.Write("own/napping.csv", Synthetic.Csv((Act.Lying, 40)));
        _folder.Write("own/standing.csv", Synthetic.Csv((Act.Standing, 40)));
        Teach(Activity).Refused("not saved", "'napping' looks like lying");
    }

    [Fact]
    public void False_alarms_are_not_taught_without_falls_to_score_on()
    {
        _folder.Write("own/clip.csv", Synthetic.Csv(Synthetic.Samples((Act.Walking, 15), (Act.Falling, 15)), "no_fall"));

        Teach(Fall).Refused("SisFall", "https://");
        Assert.False(File.Exists(Taught));
    }

    [Fact]
    public void A_false_alarm_is_taught_and_no_fall_is_lost()
    {
        Needs.Time();
        ImuRecording lyingDown = RealData.Of("fallalld").ImuRecordings.Single(trial => trial.Name == "S07_D3_A016_T04");
        _folder.Write("own/clip.csv", Synthetic.Csv(lyingDown.Source, "no_fall"));

        string report = Teach(Fall, "--data", $"sisfall:{Needs.Data("sisfall")}").Succeeded().Output;

        Assert.Matches(@"held-back falls +\d+ +(\d+) +\1\b", report);
        Assert.Matches(@"your clips that were taught +1 +1 +0", report);
    }

    [Fact]
    public void An_empty_file_costs_no_other_recording()
    {
        RecordRocking();
        _folder.Write("own/rocking-2.csv", "");

        Assert.Contains("rocking-2.csv: left out", Teach(Activity).Succeeded().Log);
    }

    [Theory]
    [InlineData("train --data csv:{own} --from {mine.ehar} -o {mine.ehar}", "mine.ehar", "also an input")]
    [InlineData("train --data csv:{own} --teacher {mine.ehar} -o {link.ehar}", "mine.ehar", "also an input")]
    [InlineData("train --data csv:{own} -o {notes.ehar}", "notes.ehar", "not this command's kind")]
    [InlineData("init --arch compact -o {notes.ehar}", "notes.ehar", "not this command's kind")]
    [InlineData("export {mine.ehar} -o {notes.onnx}", "notes.onnx", "not this command's kind")]
    [InlineData("evaluate --model {mine.ehar} --data csv:{own} --report {notes.html}", "notes.html", "not this command's kind")]
    [InlineData("reproduce --data {own} --results {runs} --output {notes.md}", "notes.md", "not this command's kind")]
    public void No_command_replaces_an_input_or_a_file_of_another_kind(string command, string kept, string mention)
    {
        RecordRocking();
        File.Copy(Activity, Taught);
        File.CreateSymbolicLink(_folder["link.ehar"], Taught);
        byte[] before = File.ReadAllBytes(kept == "mine.ehar" ? Taught : _folder.Write(kept, "My notes"));

        string[] words = [.. command.Split(' ').Select(word => word.Replace("{", $"{_folder.Path}/").Replace("}", ""))];
        TrainerProgram.Run(words).Refused(mention);

        Assert.Equal(before, File.ReadAllBytes(_folder[kept]));
    }

    private static Scores Score(string path, Dataset data, Func<Example, bool> filter = null)
    {
        Model model = ModelFile.Load(path);
        using var classifier = new NativeClassifier(model);
        Example[] examples = [.. model.Manifest.Framing().Cut(data.Segments).Where(filter ?? (_ => true))];
        IReadOnlyList<string> labels = model.Manifest.Labels;
        Example[] known = Array.FindAll(examples, example => labels.Contains(ActivityNames.Translate(example.Label, labels)));
        return Scores.Of(classifier, WindowCutter.For(model.Manifest, data), known);
    }

    private static double Recall(Scores scores, string label) =>
        scores.Predictions.Where(each => scores.Labels[each.Truth] == label).Average(each => each.IsRight ? 1 : 0);

    /// <summary>Returns the recordings that it took. DSA's stairs come in pieces of 5 s.</summary>
    private List<Recording> Record40Seconds(Dataset person, string label)
    {
        List<Recording> taken = [];
        double left = 40;
        foreach (Segment segment in person.Segments.Where(each => each.Label == label).TakeWhile(_ => left > 1))
        {
            ImuSample[] start = [.. ((ImuRecording)segment.Recording).Source.Where(sample => sample.Time < left)];
            _folder.Write($"own/{label}-{taken.Count}.csv", Synthetic.Csv(start));
            taken.Add(segment.Recording);
            left -= start[^1].Time;
        }

        return taken;
    }

    private void RecordRocking()
    {
        _folder.Write("own/rocking.csv", Synthetic.Csv(Synthetic.Rocking(40)));
        _folder.Write("own/standing.csv", Synthetic.Csv((Act.Standing, 40)));
    }

    private Outcome Teach(string model, params string[] flags) =>
        TrainerProgram.Run(["train", "--data", $"csv:{_folder["own"]}", "--from", model, "-o", Taught, .. flags]);
}

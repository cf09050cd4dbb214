using EdgeHar.Runtime.Monitoring;
using EdgeHar.Runtime.Signal;
using EdgeHar.Runtime.Stillness;
using EdgeHar.Sensors;
using EdgeHar.Trainer.Data;

namespace EdgeHar.Tests.EndToEnd;

/// <summary>The figures of docs/evidence.md on stillness. The output has them.</summary>
public class RealStillnessTests(ITestOutputHelper log)
{
    private const int JudgedSeconds = 30;

    /// <summary>The thresholds were chosen on the phone's three other sides.</summary>
    [Theory]
    [InlineData("left")]
    [InlineData("right")]
    [InlineData("top")]
    public void A_phone_on_a_table_is_not_worn_and_never_moves(string side)
    {
        string file = Directory.GetFiles(Needs.Data($"still/Phoneon{side}"), "*.csv", SearchOption.AllDirectories).Single();
        Second[] seconds = Seconds(RealData.PhoneOnATable(file));
        bool?[] answers = Worn(seconds);
        log.WriteLine($"{side}: worn in {answers.Count(worn => worn == true)} of {answers.Length} s");

        Assert.Equal([false], answers.Distinct());
        Assert.DoesNotContain(seconds, new MovementDetector().Push);
    }

    [Theory]
    [InlineData("dsa", "lying")]
    [InlineData("dsa", "sitting")]
    [InlineData("motionsense", "sitting")]
    public void People_at_rest_are_worn_and_seldom_move(string kind, string posture)
    {
        Second[][] stretches = Stretches(kind, posture);
        bool?[] answers = [.. stretches.SelectMany(Worn)];
        double moving = MovingShare(stretches);
        int notWorn = answers.Count(worn => worn == false);
        log.WriteLine($"{kind} {posture}: not worn in {notWorn} of {answers.Length} s; {moving:0.0%} of seconds move");

        Assert.NotEmpty(answers);
        Assert.InRange(notWorn, 0, answers.Length / 10);
        Assert.InRange(moving, 0, 0.05);
    }

    [Theory]
    [InlineData("lying")]
    [InlineData("sitting")]
    public void At_the_waist_a_sign_of_life_shows_within_each_short_rest(string posture)
    {
        Second[][] stretches = Stretches("hapt", posture);
        int alive = stretches.Count(seconds => Answers(seconds).Contains(true));
        double moving = MovingShare(stretches);
        log.WriteLine($"hapt {posture}: worn in {alive} of {stretches.Length} rests; {moving:0.0%} of seconds move");

        Assert.InRange(alive, 0.9 * stretches.Length, stretches.Length);
        Assert.InRange(moving, 0, 0.05);
    }

    [Theory]
    [InlineData("hapt")]
    [InlineData("dsa")]
    [InlineData("motionsense")]
    public void Walkers_move(string kind)
    {
        double moving = MovingShare(Stretches(kind, "walking"));
        log.WriteLine($"{kind} walking: {moving:0.0%} of seconds move");
        Assert.InRange(moving, 0.98, 1);
    }

    [Fact]
    public void Standing_up_is_counted_in_whole_sessions()
    {
        Dataset data = RealData.Of("hapt");
        data = data.OfSubjects(data.TestSubjects);
        using var models = ModelSet.Load([]);
        int labelled = 0, found = 0, counted = 0;
        foreach (ImuRecording recording in data.ImuRecordings)
        {
            // Before the first label the phone is put in its holster, which is over a few seconds later.
            double labelledFrom = data.Segments.Where(each => each.Recording == recording).Min(each => each.Start) / recording.RateHz;
            double[] times = [.. Rises(recording, models).Where(time => time > labelledFrom + 10)];
            Segment[] rises = [.. data.Segments.Where(each => each.Recording == recording && IsRise(each))];
            labelled += rises.Length;
            counted += times.Length;
            found += rises.Count(rise => times.Any(time => time - (rise.Start / recording.RateHz) is > 0 and < 30));
        }

        log.WriteLine($"{found} of {labelled} labelled rises were found, and {counted} counted in all");
        Assert.InRange(found, 0.85 * labelled, labelled);
        Assert.InRange(counted, 1, 1.2 * labelled);
    }

    private static bool IsRise(Segment segment) => segment.Label.EndsWith("to_stand", StringComparison.Ordinal);

    private static IEnumerable<double> Rises(ImuRecording recording, ModelSet models)
    {
        var recognition = new Recognition(models, recording.WalkingUpright);
        var wearer = new WearerObserver(recognition);
        foreach (ImuSample sample in recording.Source)
        {
            recognition.Push(sample);
            if (!wearer.TryAdd(sample) && wearer.Begin(sample) is { HasStoodUp: true })
                yield return sample.Time;
        }
    }

    /// <summary>Of people whom the thresholds were not chosen on: the test subjects, or else every second person.</summary>
    private static Second[][] Stretches(string kind, string label)
    {
        Dataset data = RealData.Of(kind);
        data = data.OfSubjects(data.TestSubjects ?? data.Subjects.Where((_, index) => index % 2 == 1).ToHashSet());
        return [.. data.Segments.Where(segment => segment.Label == label).Select(segment => Seconds(SamplesOf(segment)))];
    }

    private static IEnumerable<ImuSample> SamplesOf(Segment segment)
    {
        var recording = (ImuRecording)segment.Recording;
        double Index(ImuSample sample) => (sample.Time - recording.Source[0].Time) * recording.RateHz;
        return recording.Source.Where(sample => Index(sample) >= segment.Start && Index(sample) < segment.End);
    }

    private static Second[] Seconds(IEnumerable<ImuSample> samples)
    {
        var meter = new SecondMeter();
        return [.. samples.Select(sample => meter.Push(sample)).OfType<Second>()];
    }

    /// <summary>From when there is a whole half minute to judge.</summary>
    private static bool?[] Worn(Second[] seconds) => [.. Answers(seconds).Skip(JudgedSeconds - 1)];

    private static bool?[] Answers(Second[] seconds)
    {
        var sense = new WearDetector();
        return Array.ConvertAll(seconds, second =>
        {
            sense.Push(second);
            return sense.IsWorn;
        });
    }

    /// <summary>Without each stretch's first two seconds, in which nothing can have lasted.</summary>
    private static double MovingShare(Second[][] stretches) =>
        stretches.SelectMany(seconds => seconds.Select(new MovementDetector().Push).ToArray().Skip(2)).Average(moved => moved ? 1 : 0);
}

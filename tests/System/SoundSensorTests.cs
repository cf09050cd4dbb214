using System.Globalization;
using System.Numerics;
using EdgeHar.Recordings;
using EdgeHar.Runtime.Conditioning;
using EdgeHar.Runtime.Monitoring;
using EdgeHar.Sensors;
using EdgeHar.Trainer.Data;
using EdgeHar.Trainer.Readers;
using EdgeHar.Trainer.Scoring;
using EdgeHar.Trainer.Windows;

namespace EdgeHar.Tests.EndToEnd;

/// <summary>The checks of the chip, on real recordings from chips that work.</summary>
public class SoundSensorTests(ITestOutputHelper log)
{
    [Theory]
    [InlineData("hapt")]
    [InlineData("sisfall")]
    [InlineData("fallalld")]
    [InlineData("dsa")]
    [InlineData("motionsense")]
    [InlineData("harlab")]
    public void No_dataset_that_trains_the_models_is_blamed_or_taken_for_a_swap(string kind) =>
        AssertNoneIsBlamed(RealData.Of(kind).ImuRecordings);

    [Fact]
    public void No_wrist_is_blamed() =>
        AssertNoneIsBlamed(DatasetReader.Read($"wisdm2019:{Needs.Data("wisdm-watch")}").ImuRecordings);

    [Theory]
    [InlineData("tfall")]
    [InlineData("steps")]
    public void No_phone_in_a_pocket_is_blamed(string folder)
    {
        ImuLog[] logs = [.. ImuLog.Open(Needs.Data(folder), new RecordingOptions())];
        Assert.NotEmpty(logs);
        Assert.Empty(logs.SelectMany(each => Blame(each.Name, each.Samples().Select(row => row.Sample), new(null))));
    }

    [Fact]
    public void No_phone_on_a_table_is_blamed()
    {
        string[] files = Directory.GetFiles(Needs.Data("still"), "*.csv", SearchOption.AllDirectories);
        Assert.Equal(6, files.Length);
        Assert.Empty(files.SelectMany(file => Blame(file, RealData.PhoneOnATable(file), new(null))));
    }

    /// <summary>The thigh's sensor of S03R03 is dead, and gives only zeros. Those are dropped, and name no fault.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void No_ankle_thigh_or_trunk_of_a_patient_is_blamed(int sensor)
    {
        string[] files = Directory.GetFiles(Needs.Data("daphnet"), "S*.txt", SearchOption.AllDirectories);
        Assert.Equal(7, files.Length);
        Assert.Empty(files.SelectMany(file => Blame(file, File.ReadLines(file).Select(Sample), new(null))));

        ImuSample Sample(string line)
        {
            float[] cells = [.. line.Split(' ').Select(cell => float.Parse(cell, CultureInfo.InvariantCulture))];
            return new ImuSample(cells[0] / 1000.0, new Vector3(cells.AsSpan(1 + (3 * sensor))) / 1000, default);
        }
    }

    /// <summary>The model was trained on these trials, so this tests the calibration and gives no accuracy figure.</summary>
    [Theory]
    [InlineData(0.3f, 0, 0)]
    [InlineData(0, 0.3f, 0)]
    [InlineData(0, -0.3f, 0)]
    [InlineData(0, 0, 0.3f)]
    [InlineData(0, 0, -0.3f)]
    public void With_an_offset_the_second_hour_has_as_few_alarms_as_on_a_sound_chip(float x, float y, float z)
    {
        int sound = AlarmsInTheSecondHour(Vector3.Zero);
        int offset = AlarmsInTheSecondHour(new Vector3(x, y, z));
        log.WriteLine($"{offset} trials have an alarm, and {sound} on a sound chip");
        Assert.InRange(offset, 0, sound);
    }

    /// <summary>SisFall's daily trials, in their order, as if one wearer had done them all.</summary>
    private static int AlarmsInTheSecondHour(Vector3 offset)
    {
        const double Hour = 3600;
        var flaws = new SensorFlaws { OffsetG = offset };
        List<ImuRecording> trials = [];
        int inFirstHour = 0;
        double seconds = 0;
        foreach (ImuRecording trial in RealData.Of("sisfall").ImuRecordings.Where(trial => trial.HasFall == false))
        {
            List<ImuSample> samples = [];
            flaws.Apply(trial.Source, new Random(1), samples.Add);
            trials.Add(new ImuRecording("wearer", trial.Name, [.. samples], trial.RateHz) { HasFall = false });
            inFirstHour += seconds < Hour ? 1 : 0;
            seconds += trial.Length / trial.RateHz;
            if (seconds >= 2 * Hour)
                break;
        }

        using var models = ModelSet.Load([]);
        var sessions = new Sessions(models, new()) { GivenUpright = _ => null };
        return FallScores.Of(sessions.Play(trials).Skip(inFirstHour)).DailyTrialsWithAlarm;
    }

    private static void AssertNoneIsBlamed(IEnumerable<ImuRecording> recordings)
    {
        List<string> blamed = [];
        foreach (var chip in recordings.GroupBy(recording => (recording.Subject, recording.WornAt)))
        {
            AccelerometerCalibration? stored = null;
            foreach (ImuRecording recording in chip)
            {
                var conditioner = new SignalConditioner(stored);
                blamed.AddRange(Blame(recording.Name, recording.Source, conditioner));
                stored = conditioner.Calibration.Current;
            }
        }

        Assert.NotEmpty(recordings);
        Assert.Empty(blamed);
    }

    private static List<string> Blame(string name, IEnumerable<ImuSample> samples, SignalConditioner conditioner)
    {
        List<string> blamed = [];
        conditioner.FaultChanged += fault => blamed.Add($"{name}: {fault?.Message}");
        conditioner.Calibration.Changed += (_, isAnotherChip) => blamed.AddRange(isAnotherChip ? [$"{name}: a swap"] : []);
        Assert.NotEmpty(conditioner.Condition(samples).ToList());
        return blamed;
    }
}

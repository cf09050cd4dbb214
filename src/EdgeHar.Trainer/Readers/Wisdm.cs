using System.Globalization;
using System.Numerics;
using EdgeHar.Sensors;
using EdgeHar.Trainer.Data;

namespace EdgeHar.Trainer.Readers;

/// <summary>Both WISDM releases: <c>subject,activity,nanoseconds,x,y,z;</c> in m/s², at about 20 Hz but resampled by timestamp.</summary>
internal static class Wisdm
{
    private const double RateHz = 20;

    /// <summary>The eight activities of the ResNet-of-ResNet paper.</summary>
    private static readonly Dictionary<string, string> WatchCodes = new()
    {
        ["A"] = "walking",
        ["B"] = "jogging",
        ["C"] = "stairs",
        ["D"] = "sitting",
        ["E"] = "standing",
        ["H"] = "soup",
        ["I"] = "chips",
        ["L"] = "sandwich",
    };

    /// <summary>WISDM 1.1, a phone in a pocket: windows of 10 s, a second apart, as in the Lego paper.</summary>
    public static Dataset ReadVersion1(string folder, double? rateHz) =>
        Read("wisdm", TextTable.Find(folder, @"WISDM_ar_v1\.1_raw\.txt", "WISDM_ar_v1.1_raw.txt").Select(file => file.Path), name => name.ToLowerInvariant(), rateHz, 200, 20);

    /// <summary>The watch's accelerometer in WISDM 2019.</summary>
    public static Dataset Read2019(string folder, double? rateHz) =>
        Read("wisdm2019", TextTable.Find(folder, @"data_\d+_accel_watch\.txt", "data_1600_accel_watch.txt").Select(file => file.Path), WatchCodes.GetValueOrDefault, rateHz, 90, 45);

    private static Dataset Read(string kind, IEnumerable<string> paths, Func<string, string?> labelOf, double? rateHz, int window, int hop)
    {
        List<Segment> segments = [];
        HashSet<string> test = [];
        foreach (var block in paths.SelectMany(Records).GroupBy(record => (record.Subject, record.Activity), record => record.Sample))
        {
            string subject = $"{kind}/{block.Key.Subject:00}";
            if (block.Key.Subject % 5 == 0)
                test.Add(subject);
            if (labelOf(block.Key.Activity) is not { } label)
                continue;

            segments.AddRange(ImuRecording.SplitAtGaps(block)
                .Select(run => new ImuRecording(subject, $"{subject} {label}", run, rateHz ?? RateHz))
                .Select(recording => new Segment(recording, 0, recording.Length, label)));
        }

        return new Dataset(["ax", "ay", "az"], rateHz ?? RateHz, window, hop, segments) { TestSubjects = test };
    }

    /// <summary>Version 1.1 has several records on some lines, stray commas, a row without z, and rows with no time; those last two are left out.</summary>
    private static IEnumerable<(int Subject, string Activity, ImuSample Sample)> Records(string path)
    {
        const StringSplitOptions Tidy = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
        foreach ((int index, string line) in File.ReadLines(path).Index())
        {
            foreach (string[] fields in line.Split(';', Tidy).Select(record => record.Split(',', Tidy)).Where(fields => fields.Length != 5))
            {
                if (fields is not [var who, var activity, var time, var x, var y, var z] || !int.TryParse(who, CultureInfo.InvariantCulture, out int subject)
                    || !double.IsFinite(Number(time) + Number(x) + Number(y) + Number(z)))
                {
                    throw new InputException($"{path}, line {index + 1}: expected subject,activity,nanoseconds,x,y,z. Unpack the data again.");
                }

                if (Number(time) != 0)
                    yield return (subject, activity, new ImuSample(Number(time) / 1e9, new Vector3((float)Number(x), (float)Number(y), (float)Number(z)) / ImuSample.StandardGravity, default));
            }
        }

        static double Number(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
    }
}

using System.Globalization;
using System.Numerics;
using EdgeHar.Runtime.Windows;
using EdgeHar.Sensors;
using EdgeHar.Trainer.Data;

namespace EdgeHar.Trainer.Readers;

/// <summary>HAPT: a phone at the waist, 50 Hz, in g and rad/s; six activities and the six transitions between postures.</summary>
internal static class Hapt
{
    public const double RateHz = 50;

    public static IReadOnlyList<string> Labels { get; } =
    [
        "walking", "upstairs", "downstairs", "sitting", "standing", "lying",
        "stand_to_sit", "sit_to_stand", "sit_to_lie", "lie_to_sit", "stand_to_lie", "lie_to_stand",
    ];

    public static IReadOnlySet<string> TestSubjects { get; } = ((int[])[2, 4, 9, 10, 12, 13, 18, 20, 24]).Select(Subject).ToHashSet();

    /// <summary>UCI-HAR is the same people, so it uses these names too.</summary>
    public static string Subject(int number) => $"hapt/{number:00}";

    public static Dataset Read(string folder, double? rateHz)
    {
        string labelFile = TextTable.Find(folder, @"labels\.txt", "RawData/labels.txt")[0].Path;
        ILookup<int, float[]> labels = TextTable.Rows(labelFile, 5).ToLookup(row => (int)row[0]);
        double rate = rateHz ?? RateHz;
        List<Segment> segments = [];
        foreach ((string path, var name) in TextTable.Find(folder, @"acc_(exp(\d{1,4})_user(\d{1,4}))\.txt", "RawData/acc_exp01_user01.txt"))
        {
            ImuSample[] samples = [.. TextTable.Rows(path, 3).Zip(TextTable.Rows(Path.Combine(Path.GetDirectoryName(path)!, $"gyro_{name.Groups[1]}.txt"), 3))
                .Select((pair, index) => new ImuSample(index / RateHz, new Vector3(pair.First), new Vector3(pair.Second) * float.RadiansToDegrees(1)))];
            var recording = new ImuRecording(Subject(int.Parse(name.Groups[3].Value, CultureInfo.InvariantCulture)), name.Groups[1].Value, samples, rate) { HasFall = false };
            recording.WalkingUpright = recording.LearnUpright();

            // Columns: experiment, user, activity, first and last sample (from 1, inclusive).
            foreach (float[] row in labels[int.Parse(name.Groups[2].Value, CultureInfo.InvariantCulture)])
            {
                if (row[2] is < 1 or > 12 || row[3] < 1 || row[3] > row[4] || row[4] > samples.Length)
                    throw new InputException($"{labelFile}: '{string.Join(' ', row)}' does not fit {path}. Unpack the data again.");
                var segment = new Segment(recording, (int)((row[3] - 1) * rate / RateHz), Math.Min((int)(row[4] * rate / RateHz), recording.Length), Labels[(int)row[2] - 1]);
                segments.Add(segment);
                if (segment.Label == "standing" && segment.End - segment.Start >= 6 * rate)
                    recording.StandingUpright ??= recording.MeanAcceleration(segment.Start + (int)(2 * rate), segment.Start + (int)(6 * rate));
            }
        }

        return new Dataset(ImuChannels.Raw, rate, 128, 64, segments) { TestSubjects = TestSubjects };
    }
}

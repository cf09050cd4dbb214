using System.Numerics;
using EdgeHar.Runtime.Windows;
using EdgeHar.Sensors;
using EdgeHar.Trainer.Data;

namespace EdgeHar.Trainer.Readers;

/// <summary>SisFall: a belt, 200 Hz, in counts. Trials are falls (F) or daily activities (D); D01 to D04 are all walking or all jogging.</summary>
internal static class SisFall
{
    private const double RateHz = 200;

    public static Dataset Read(string folder, double? rateHz)
    {
        double rate = rateHz ?? 50;
        ImuRecording[] trials = [.. TextTable.Find(folder, @"([DF])\d\d_\w+_R\d+\.txt", "SA01/D01_SA01_R01.txt").Select(file =>
        {
            ImuSample[] samples = [.. TextTable.Rows(file.Path, 9).Select((row, index) =>
                new ImuSample(index / RateHz, new Vector3(row) / 256, new Vector3(row.AsSpan(3)) * (4000f / 65536)))];

            // The folder names the person: some files in SA15 say SE15.
            string person = new FileInfo(file.Path).Directory!.Name;
            return new ImuRecording($"sisfall/{person}", $"{person}/{Path.GetFileName(file.Path)}", samples, rate) { HasFall = file.Name.Groups[1].Value == "F" };
        })];

        List<Segment> segments = [];
        foreach (IGrouping<string, ImuRecording> person in trials.GroupBy(trial => trial.Subject))
        {
            Vector3? upright = person.Where(trial => Activity(trial) == "walking").Select(trial => trial.LearnUpright()).FirstOrDefault(found => found is not null);
            foreach (ImuRecording trial in person)
            {
                trial.WalkingUpright = upright;
                if (Activity(trial) is { } label)
                    segments.Add(new Segment(trial, 0, trial.Length, label));
            }
        }

        return new Dataset(ImuChannels.Raw, rate, 128, 64, segments) { Recordings = trials };
    }

    private static string? Activity(ImuRecording trial) => Path.GetFileName(trial.Name)[..3] switch
    {
        "D01" or "D02" => "walking",
        "D03" or "D04" => "jogging",
        _ => null,
    };
}

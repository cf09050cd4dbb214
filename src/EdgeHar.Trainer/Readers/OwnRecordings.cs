using System.Numerics;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Windows;
using EdgeHar.Sensors;
using EdgeHar.Sensors.Recordings;
using EdgeHar.Trainer.Data;

namespace EdgeHar.Trainer.Readers;

/// <summary>The <c>csv</c> kind: anything that <c>edgehar classify</c> reads, labelled by a column or else by its name.</summary>
internal static class OwnRecordings
{
    public static Dataset Read(string folder, double? rateHz, RecordingOptions options)
    {
        double rate = rateHz ?? Hapt.RateHz;
        List<Segment> segments = [];
        foreach (ImuLog log in ImuLog.Open(folder, options))
        {
            LoggedSample[] rows = [.. log.Samples()];
            string? named = rows.Any(row => row.Label is not null) ? null : LabelFromName(folder, log.Name);
            if (named is not null)
                options.Note($"{log.Name}: it has no labels, so it is taken as '{named}', from its name.");

            foreach (IGrouping<string?, LoggedSample> person in rows.GroupBy(row => row.Subject))
            {
                using IEnumerator<LoggedSample> row = person.GetEnumerator();
                foreach (ImuSample[] run in ImuRecording.SplitAtGaps(person.Select(logged => logged.Sample)))
                {
                    string?[] labels = [.. run.Select(_ => row.MoveNext() ? row.Current.Label ?? named : null)];
                    bool? hasFall = labels.Contains(ModelManifest.FallLabel) ? true : labels.Contains(null) ? null : false;
                    var recording = new ImuRecording($"csv/{person.Key ?? "owner"}", log.Name, run, rate) { HasFall = hasFall };
                    double[] times = [.. run.Select(sample => (sample.Time - run[0].Time) * rate)];
                    segments.AddRange(Dataset.Runs(recording, [.. Enumerable.Range(0, recording.Length).Select(at =>
                        labels[Array.BinarySearch(times, (double)at) is var found && found < 0 ? ~found - 1 : found])]));
                }
            }
        }

        FindUprights(segments);
        return new Dataset(ImuChannels.Raw, rate, 128, 64, segments);
    }

    /// <summary>The first folder under the root, or else the file, up to its first dot, dash, space or number.</summary>
    private static string? LabelFromName(string root, string name)
    {
        string first = Path.GetRelativePath(root, name).Split('/', '\\')[0];
        string label = string.Concat((first == "." ? Path.GetFileName(name) : first).TakeWhile(character => char.IsLetter(character) || character == '_')).TrimEnd('_');
        return label.Length > 0 ? label.ToLowerInvariant() : null;
    }

    /// <summary>A recording that shows neither standing nor walking borrows from the same person's others.</summary>
    private static void FindUprights(List<Segment> segments)
    {
        foreach (IGrouping<string, Segment> person in segments.GroupBy(segment => segment.Recording.Subject))
        {
            foreach (Segment segment in person)
            {
                var recording = (ImuRecording)segment.Recording;
                if (segment.Label == "standing")
                    recording.StandingUpright ??= recording.MeanAcceleration(segment.Start, segment.End);
                else if (segment.Label == "walking")
                    recording.WalkingUpright ??= recording.MeanAcceleration(segment.Start, segment.End);
            }

            ImuRecording[] recordings = [.. person.Select(segment => (ImuRecording)segment.Recording).Distinct()];
            Vector3? shared = recordings.Select(recording => recording.StandingUpright ?? recording.WalkingUpright).FirstOrDefault(found => found is not null)
                ?? recordings.Select(recording => recording.LearnUpright()).FirstOrDefault(found => found is not null);
            foreach (ImuRecording recording in recordings.Where(recording => recording.StandingUpright is null))
                recording.WalkingUpright ??= shared;
        }
    }
}

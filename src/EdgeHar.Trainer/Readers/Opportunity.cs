using EdgeHar.Trainer.Data;

namespace EdgeHar.Trainer.Readers;

/// <summary>OPPORTUNITY: the challenge's 113 body-worn channels at 30 Hz, named by column number, with 17 gestures and the null class.</summary>
internal static class Opportunity
{
    private const int Columns = 250;

    private static readonly Dictionary<float, string> Gestures = new()
    {
        [0] = "null",
        [406516] = "open_door_1",
        [406517] = "open_door_2",
        [404516] = "close_door_1",
        [404517] = "close_door_2",
        [406520] = "open_fridge",
        [404520] = "close_fridge",
        [406505] = "open_dishwasher",
        [404505] = "close_dishwasher",
        [406519] = "open_drawer_1",
        [404519] = "close_drawer_1",
        [406511] = "open_drawer_2",
        [404511] = "close_drawer_2",
        [406508] = "open_drawer_3",
        [404508] = "close_drawer_3",
        [408512] = "clean_table",
        [407521] = "drink_from_cup",
        [405506] = "toggle_switch",
    };

    /// <summary>From 1: columns 2 to 134, less the last four (a quaternion) of each of the five 13-column jacket IMUs that start at 38.</summary>
    public static IReadOnlyList<int> BodyColumns { get; } = [.. Enumerable.Range(2, 133).Where(column => column is < 38 or > 102 || (column - 38) % 13 < 9)];

    public static Dataset Read(string folder)
    {
        List<Segment> segments = [];
        foreach ((string path, var name) in TextTable.Find(folder, @"(S\d+)-(ADL\d|Drill)\.dat", "S1-ADL1.dat"))
        {
            List<float> values = [];
            List<string?> labels = [];
            foreach (float[] row in TextTable.Rows(path, Columns, dropouts: true))
            {
                values.AddRange(BodyColumns.Select(column => row[column - 1]));
                labels.Add(Gestures.GetValueOrDefault(row[^1]));
            }

            var recording = new TableRecording($"opportunity/{name.Groups[1]}", name.Value, TextTable.FillDropouts([.. values], BodyColumns.Count), BodyColumns.Count);
            segments.AddRange(Dataset.Runs(recording, labels));
        }

        return new Dataset([.. BodyColumns.Select(column => $"column_{column}")], 30, 64, 8, segments);
    }
}

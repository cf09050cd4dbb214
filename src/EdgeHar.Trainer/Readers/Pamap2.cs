using EdgeHar.Sensors;
using EdgeHar.Trainer.Data;

namespace EdgeHar.Trainer.Readers;

/// <summary>PAMAP2: IMUs on hand, chest and ankle at 100 Hz, averaged in threes to the papers' 33.3 Hz.</summary>
internal static class Pamap2
{
    private const int Columns = 54, ColumnsPerImu = 17, Decimation = 3;

    private static readonly Dictionary<float, string> Labels = new()
    {
        [1] = "lying",
        [2] = "sitting",
        [3] = "standing",
        [4] = "walking",
        [5] = "running",
        [6] = "cycling",
        [7] = "nordic_walking",
        [9] = "watching_tv",
        [10] = "computer_work",
        [11] = "driving",
        [12] = "upstairs",
        [13] = "downstairs",
        [16] = "vacuuming",
        [17] = "ironing",
        [18] = "folding_laundry",
        [19] = "cleaning",
        [20] = "soccer",
        [24] = "rope_jumping",
    };

    public static Dataset Read(string folder)
    {
        string[] channels = TextTable.Axes("hand_a", "hand_g", "chest_a", "chest_g", "ankle_a", "ankle_g");

        // After time, activity and heart rate, each IMU has °C, ±16 g in m/s², ±6 g, rad/s, µT and four unused columns.
        (int Column, float Unit)[] sources =
        [
            .. from imu in Enumerable.Range(0, 3)
               from sensor in ((int Offset, float Unit)[])[(1, 1 / ImuSample.StandardGravity), (7, float.RadiansToDegrees(1))]
               from axis in Enumerable.Range(0, 3)
               select (3 + (imu * ColumnsPerImu) + sensor.Offset + axis, sensor.Unit),
        ];

        List<Segment> segments = [];
        foreach ((string path, var name) in TextTable.Find(folder, @"subject(\d+)\.dat", "Protocol/subject101.dat"))
        {
            List<float> values = [];
            List<string?> labels = [];
            foreach (float[][] rows in TextTable.Rows(path, Columns, dropouts: true).Chunk(Decimation))
            {
                values.AddRange(sources.Select(source => source.Unit * rows.Select(row => row[source.Column]).Where(float.IsFinite).DefaultIfEmpty(float.NaN).Average()));
                labels.Add(Labels.GetValueOrDefault(rows[0][1]));
            }

            segments.AddRange(Dataset.Runs(new TableRecording($"pamap2/{name.Groups[1]}", path, TextTable.FillDropouts([.. values], channels.Length), channels.Length), labels));
        }

        // 5.12 s, overlapping by 78%.
        return new Dataset(channels, 100.0 / Decimation, 171, 38, segments);
    }
}

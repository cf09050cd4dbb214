using EdgeHar.Trainer.Data;

namespace EdgeHar.Trainer.Readers;

/// <summary>Daphnet freezing of gait: milliseconds, three accelerometers in mg at 64 Hz, and a label (0 is outside the experiment).</summary>
internal static class Daphnet
{
    public static Dataset Read(string folder)
    {
        string[] channels = TextTable.Axes("ankle_a", "thigh_a", "trunk_a");
        List<Segment> segments = [];
        foreach ((string path, var name) in TextTable.Find(folder, @"(S\d\d)R\d\d\.txt", "dataset/S01R01.txt"))
        {
            float[][] rows = [.. TextTable.Rows(path, 11)];
            var recording = new TableRecording($"daphnet/{name.Groups[1]}", name.Value, [.. rows.SelectMany(row => row[1..10].Select(mg => mg / 1000))], channels.Length);
            segments.AddRange(Dataset.Runs(recording, [.. rows.Select(row => row[10] switch { 1 => "no_freeze", 2 => "freeze", _ => null })]));
        }

        return new Dataset(channels, 64, 64, 32, segments);
    }
}

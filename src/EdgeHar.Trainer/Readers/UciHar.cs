using EdgeHar.Trainer.Data;

namespace EdgeHar.Trainer.Readers;

/// <summary>UCI-HAR: ready-cut windows of 128 samples, one file for each of nine channels, one window a line.</summary>
internal static class UciHar
{
    private const int Window = 128;

    public static Dataset Read(string folder)
    {
        string[] channels = TextTable.Axes("body_acc_", "body_gyro_", "total_acc_");
        List<Segment> segments = [];
        foreach (string side in (string[])["train", "test"])
        {
            float[][] subjects = Column($"subject_{side}", 1), labels = Column($"y_{side}", 1);
            float[][][] signals = [.. channels.Select(channel => Column($"{channel}_{side}", Window))];
            if (signals.Append(labels).Any(column => column.Length != subjects.Length) || labels.Any(label => label[0] is < 1 or > 6))
                throw new InputException($"The {side} files in '{folder}' differ in length or have unknown labels. Unpack the data again.");

            for (int line = 0; line < subjects.Length; line++)
            {
                float[] values = [.. Enumerable.Range(0, Window * channels.Length).Select(at => signals[at % channels.Length][line][at / channels.Length])];
                var recording = new TableRecording(Hapt.Subject((int)subjects[line][0]), $"{side} {line + 1}", values, channels.Length);
                segments.Add(new Segment(recording, 0, Window, Hapt.Labels[(int)labels[line][0] - 1]));
            }
        }

        return new Dataset(channels, Hapt.RateHz, Window, Window / 2, segments) { TestSubjects = Hapt.TestSubjects };

        float[][] Column(string name, int width) => [.. TextTable.Rows(TextTable.Find(folder, $@"{name}\.txt", $"{name}.txt")[0].Path, width)];
    }
}

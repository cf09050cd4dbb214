using System.Numerics;
using EdgeHar.Runtime.Signal;
using EdgeHar.Runtime.Windows;
using EdgeHar.Sensors;
using EdgeHar.Trainer.Data;

namespace EdgeHar.Trainer.Readers;

/// <summary>
/// Har-Lab: whole sessions without labels or falls, in which the sensor is also put on and taken off. Each is from an
/// ActiGraph at the waist or a Hexoskin shirt; neither has a gyroscope.
/// </summary>
internal static class HarLab
{
    private const double WaistRateHz = 100;
    private const int WaistHeaderLines = 11;
    private const float ShirtCountsPerG = 256;

    public static Dataset Read(ReadRequest request)
    {
        const string Pattern = @"(?<person>\d+)waist\.csv|acceleration_X\.wav";
        double rateHz = request.RateHz ?? Hapt.RateHz;
        IReadOnlyList<DataFile> files = DataFile.Find(request.Folder, Pattern, "raw_accelerometer_data/002waist.csv");
        Recording[] sessions = [.. files.Select(file => file["person"] == "" ? Shirt(file, rateHz) : Waist(file, rateHz))];
        return new Dataset([.. ImuChannels.Raw.Take(3)], rateHz, Hapt.Framing, Segments: []) { Recordings = sessions };
    }

    /// <summary>A row is the clock time and three axes in g.</summary>
    private static ImuRecording Waist(DataFile file, double rateHz)
    {
        IEnumerable<float[]> rows = TextTable.LastColumns(file.Path, 3, WaistHeaderLines);
        ImuSample[] samples = [.. rows.Select((row, index) => new ImuSample(index / WaistRateHz, new(row), default))];
        return new ImuRecording($"harlab/{file["person"]}", file.Name.Value, samples, rateHz) { HasFall = false };
    }

    /// <summary>The folder, such as <c>004hexoskin</c>, has a sound file for each axis.</summary>
    private static ImuRecording Shirt(DataFile file, double rateHz)
    {
        Wave[] axes = [.. "XYZ".Select(axis => WaveFile.Read(file.Beside($"acceleration_{axis}.wav")))];
        var samples = new ImuSample[axes.Min(axis => axis.Values.Length)];
        for (int at = 0; at < samples.Length; at++)
        {
            var counts = new Vector3(axes[0].Values[at], axes[1].Values[at], axes[2].Values[at]);
            samples[at] = new ImuSample((double)at / axes[0].RateHz, counts / ShirtCountsPerG, default);
        }

        string person = string.Concat(file.Folder.TakeWhile(char.IsAsciiDigit));
        return new ImuRecording($"harlab/{person}", file.Folder, samples, rateHz)
        {
            HasFall = false,
            WornAt = WornAt.Chest,
        };
    }
}

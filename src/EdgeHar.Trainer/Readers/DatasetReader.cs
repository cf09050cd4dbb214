using EdgeHar.Sensors.Recordings;
using EdgeHar.Trainer.Data;

namespace EdgeHar.Trainer.Readers;

/// <summary>Opens a <c>KIND:DIR</c>.</summary>
internal static class DatasetReader
{
    private static readonly Dictionary<string, Func<string, double?, RecordingOptions, Dataset>> Readers = new()
    {
        ["hapt"] = (folder, rate, _) => Hapt.Read(folder, rate),
        ["uci-har"] = (folder, _, _) => UciHar.Read(folder),
        ["sisfall"] = (folder, rate, _) => SisFall.Read(folder, rate),
        ["wisdm"] = (folder, rate, _) => Wisdm.ReadVersion1(folder, rate),
        ["wisdm2019"] = (folder, rate, _) => Wisdm.Read2019(folder, rate),
        ["daphnet"] = (folder, _, _) => Daphnet.Read(folder),
        ["pamap2"] = (folder, _, _) => Pamap2.Read(folder),
        ["opportunity"] = (folder, _, _) => Opportunity.Read(folder),
        ["unimib"] = (folder, _, _) => UniMib.Read(folder),
        ["csv"] = OwnRecordings.Read,
    };

    public static IEnumerable<string> Kinds => Readers.Keys;

    public static string KindOf(string source) => source.Split(':')[0];

    /// <summary>Reads a dataset. One from a single IMU is resampled to <paramref name="rateHz"/>; the others keep their own rate.</summary>
    public static Dataset Read(string source, double? rateHz = null, RecordingOptions? recordings = null)
    {
        if (source.Split(':', 2) is not [var kind, var folder] || !Readers.TryGetValue(kind, out var reader))
            throw new InputException($"'{source}' is not KIND:DIR. The kinds are {string.Join(", ", Kinds)}.");
        if (!Path.Exists(folder))
            throw new InputException($"There is no folder '{folder}'. Unpack the {kind} data and give its path.");

        Dataset data = reader(folder, rateHz, recordings ?? new RecordingOptions());
        return data.Recordings.Count > 0 ? data : throw new InputException($"'{folder}' holds no labelled {kind} samples. Check the path.");
    }
}

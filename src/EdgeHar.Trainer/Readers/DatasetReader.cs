using EdgeHar.Trainer.Data;

namespace EdgeHar.Trainer.Readers;

/// <summary>Opens a <c>KIND:DIR</c>.</summary>
internal static class DatasetReader
{
    private static readonly Dictionary<string, Func<string, double?, Dataset>> Readers = new()
    {
        ["hapt"] = Hapt.Read,
        ["uci-har"] = (folder, _) => UciHar.Read(folder),
        ["sisfall"] = SisFall.Read,
        ["wisdm"] = Wisdm.ReadVersion1,
        ["wisdm2019"] = Wisdm.Read2019,
        ["daphnet"] = (folder, _) => Daphnet.Read(folder),
        ["pamap2"] = (folder, _) => Pamap2.Read(folder),
        ["opportunity"] = (folder, _) => Opportunity.Read(folder),
        ["unimib"] = (folder, _) => UniMib.Read(folder),
    };

    public static IEnumerable<string> Kinds => Readers.Keys;

    public static string KindOf(string source) => source.Split(':')[0];

    /// <summary>Reads a dataset. One from a single IMU is resampled to <paramref name="rateHz"/>; the others keep their own rate.</summary>
    public static Dataset Read(string source, double? rateHz = null)
    {
        if (source.Split(':', 2) is not [var kind, var folder] || !Readers.TryGetValue(kind, out var reader))
            throw new InputException($"'{source}' is not KIND:DIR. The kinds are {string.Join(", ", Kinds)}.");
        if (!Path.Exists(folder))
            throw new InputException($"There is no folder '{folder}'. Unpack the {kind} data and give its path.");

        Dataset data = reader(folder, rateHz);
        return data.Recordings.Count > 0 ? data : throw new InputException($"'{folder}' holds no labelled {kind} samples. Check the path.");
    }
}

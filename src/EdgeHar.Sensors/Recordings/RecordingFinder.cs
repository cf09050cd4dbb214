using System.IO.Compression;

namespace EdgeHar.Sensors.Recordings;

/// <summary>The files of one recording: a single one, or a phone app's export with a file for each sensor.</summary>
internal sealed record RecordingFiles(string Name, SourceFile Motion, SourceFile? Gyroscope = null, SourceFile? Gravity = null, SourceFile? Metadata = null)
{
    public bool HasTotalAcceleration => Motion.Stem == "totalacceleration";
}

/// <summary>Lists the recordings in a file, a folder or a zip.</summary>
internal static class RecordingFinder
{
    public const int MaxZipEntries = 10_000;
    public const long MaxZipBytes = 1L << 30;

    private static readonly string[] Extensions = [".csv", ".tsv", ".txt", ".log", ".json"];

    /// <summary>In order of preference.</summary>
    private static readonly string[] MotionFiles = ["totalacceleration", "accelerometer", "acceleration", "accel", "acc", "linearaccelerometer", "linearacceleration"];

    public static IReadOnlyList<RecordingFiles> Find(string path)
    {
        if (!Path.Exists(path))
            throw new RecordingException($"{path}: there is no such file or folder. Check the path.");
        if (File.Exists(path) && !IsZip(path))
            return [new RecordingFiles(path, OnDisk(path))];

        // The depth is limited because a link that points upwards would never end.
        var everywhere = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 8 };
        IEnumerable<SourceFile> files = File.Exists(path) ? InZip(path)
            : Directory.EnumerateFiles(path, "*", everywhere).SelectMany(file => file.EndsWith(".zip", StringComparison.OrdinalIgnoreCase) ? InZip(file) : [OnDisk(file)]);
        List<RecordingFiles> found = [.. files.Where(IsData).OrderBy(file => file.Name, StringComparer.Ordinal).GroupBy(file => Path.GetDirectoryName(file.Name)!).SelectMany(InFolder)];
        return found.Count > 0 ? found : throw new RecordingException($"{path}: it holds no {string.Join(", ", Extensions)} file. If it is a spreadsheet, save it as CSV.");
    }

    private static IEnumerable<RecordingFiles> InFolder(IGrouping<string, SourceFile> folder)
    {
        SourceFile? Named(params string[] stems) => stems.Select(stem => folder.FirstOrDefault(file => file.Stem == stem)).FirstOrDefault(file => file is not null);
        return Named(MotionFiles) is { } motion
            ? [new RecordingFiles(folder.Key, motion, Named("gyroscope", "gyro"), Named("gravity"), Named("metadata"))]
            : folder.Where(file => file.Stem != "readme").Select(file => new RecordingFiles(file.Name, file));
    }

    /// <summary>Leaves out phyphox's <c>meta</c> folder and what macOS adds to a zip.</summary>
    private static bool IsData(SourceFile file) =>
        Extensions.Contains(Path.GetExtension(file.Name), StringComparer.OrdinalIgnoreCase) && !Path.GetFileName(file.Name).StartsWith('.') && Path.GetFileName(Path.GetDirectoryName(file.Name)) != "meta";

    // Shared for writing, so that a recording still being made can be read.
    private static SourceFile OnDisk(string path) => new(path, () => new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));

    private static bool IsZip(string path)
    {
        using Stream file = OnDisk(path).Open();
        return file.CanSeek
            ? file.ReadByte() == 'P' && file.ReadByte() == 'K' && file.ReadByte() < ' '
            : throw new RecordingException($"{path}: a pipe cannot be read twice, which finding the units needs. Save it to a file first.");
    }

    private static List<SourceFile> InZip(string path)
    {
        try
        {
            using ZipArchive zip = ZipFile.OpenRead(path);
            if (zip.Entries.Count > MaxZipEntries || zip.Entries.Sum(entry => (double)entry.Length) > MaxZipBytes)
                throw new RecordingException($"{path}: the zip is past the limit of {MaxZipEntries} files or {MaxZipBytes >> 30} GiB unpacked. Unpack it and give the folder.");
            return [.. zip.Entries.Select((entry, index) => new SourceFile($"{path}/{entry.FullName.Replace('\\', '/')}", () => new ZipEntryStream(path, index)))];
        }
        catch (InvalidDataException error)
        {
            throw ZipEntryStream.Damaged(path, error);
        }
    }
}

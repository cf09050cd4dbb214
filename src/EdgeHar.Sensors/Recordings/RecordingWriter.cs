using System.Globalization;
using System.Text;

namespace EdgeHar.Sensors.Recordings;

/// <summary>Writes the product's own CSV. It never overwrites a file, and syncs to the disk twice a second, so a power cut loses under one.</summary>
internal sealed class RecordingWriter : IDisposable
{
    /// <summary>This header is the format's version 1. A later format will have another.</summary>
    public const string Header = "time_s,ax_g,ay_g,az_g,gx_dps,gy_dps,gz_dps,label,subject";

    private const double SyncSeconds = 0.5;

    private readonly FileStream _file;
    private readonly StreamWriter _text;
    private double? _origin;
    private double _syncedAt;

    public RecordingWriter(string path)
    {
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(path))!);
        _file = new FileStream(Path = path, FileMode.CreateNew, FileAccess.Write, FileShare.Read);
        _text = new StreamWriter(_file, new UTF8Encoding(false), 16 << 10) { NewLine = "\n" };
        _text.WriteLine(Header);
    }

    public string Path { get; }

    public double Seconds { get; private set; }

    /// <summary>False for samples already in memory, which one sync at the end serves.</summary>
    public bool SyncAsItGoes { get; init; } = true;

    public void Write(in ImuSample sample, string label, string subject)
    {
        Seconds = sample.Time - (_origin ??= sample.Time);
        (var a, var g) = (sample.Acceleration, sample.Rotation);
        _text.WriteLine(string.Create(CultureInfo.InvariantCulture, $"{Seconds:0.0000},{a.X:0.0000},{a.Y:0.0000},{a.Z:0.0000},{g.X:0.00},{g.Y:0.00},{g.Z:0.00},{FieldText.Escape(label)},{FieldText.Escape(subject)}"));
        if (SyncAsItGoes && Seconds - _syncedAt >= SyncSeconds)
            Sync();
    }

    public void Sync()
    {
        _text.Flush();
        _file.Flush(flushToDisk: true);
        _syncedAt = Seconds;
    }

    public void Dispose()
    {
        using (_file)
            Sync();
    }
}

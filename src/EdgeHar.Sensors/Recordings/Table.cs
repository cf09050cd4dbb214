using System.Numerics;

namespace EdgeHar.Sensors.Recordings;

/// <summary>A file on disk or in a zip, which can be read more than once.</summary>
internal sealed record SourceFile(string Name, Func<Stream> Open)
{
    /// <summary>The name without folder, extension, case or punctuation.</summary>
    public string Stem => Units.Squeeze(Path.GetFileNameWithoutExtension(Name));

    public RecordingException Fault(string message) => new($"{Name}: {message}");
}

/// <summary>One row in the file's own units. <paramref name="Motion"/> is the acceleration, with any separate gravity added.</summary>
internal readonly record struct Row(double Time, Vector3 Motion, Vector3 Rotation, string? Label = null, string? Subject = null);

/// <summary>A file's columns, and its rows as a stream.</summary>
internal abstract class Table(SourceFile file)
{
    public const int MaxColumns = 512;

    public SourceFile File => file;

    public abstract Columns Columns { get; }

    /// <summary>Known where the format, the header or clock text fixes it.</summary>
    public abstract double? TicksPerSecond { get; }

    public abstract bool HasTime { get; }

    /// <summary>The columns read as <see cref="Row.Motion"/>.</summary>
    public Triple? Motion => Columns[Quantity.Acceleration] ?? Columns[Quantity.LinearAcceleration] ?? Columns[Quantity.Gravity];

    protected Triple? SeparateGravity => Columns[Quantity.Acceleration] is null && Columns[Quantity.LinearAcceleration] is not null ? Columns[Quantity.Gravity] : null;

    protected Quantity BareAxes => file.Stem.Contains("gyro", StringComparison.Ordinal) ? Quantity.Rotation : Quantity.Acceleration;

    public static Table Open(SourceFile file, RecordingOptions options)
    {
        using TextReader text = TextDecoding.Open(file);
        for (int skipped = 0; skipped < 1024 && char.IsWhiteSpace((char)text.Peek()); skipped++)
            text.Read();
        Table table = text.Peek() == '{' ? new EdgeImpulseTable(file) : new TextTable(file, options);
        return table.Columns.Fault is { } fault ? throw file.Fault($"{fault}. Correct the header, or name each column in turn with --columns.") : table;
    }

    /// <summary>Reads the file from its start. Rows that cannot be read are reported to <paramref name="note"/>.</summary>
    public abstract IEnumerable<Row> Rows(Action<string>? note = null);

    /// <summary>Puts a row together from the numbers in its columns, which are NaN where unreadable.</summary>
    protected Row? Assemble(double time, Func<int, double> number)
    {
        var row = new Row(time, Axes(Motion) + Axes(SeparateGravity), Axes(Columns[Quantity.Rotation]));

        // No unit puts a real reading anywhere near this; the test also fails for NaN.
        return double.IsFinite(time) && row.Motion.Length() < 1e8 && row.Rotation.Length() < 1e8 ? row : null;

        Vector3 Axes(Triple? triple) => triple is null ? default : new((float)number(triple.X), (float)number(triple.Y), (float)number(triple.Z));
    }
}

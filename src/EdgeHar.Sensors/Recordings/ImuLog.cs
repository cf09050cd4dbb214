using System.Numerics;

namespace EdgeHar.Sensors.Recordings;

/// <summary>A sample with the label and subject that its row carries, if any.</summary>
internal readonly record struct LoggedSample(ImuSample Sample, string? Label, string? Subject);

/// <summary>
/// A recording from any supported logger, in seconds from its first sample, g and °/s. Opening it settles the units
/// from its first rows; the samples then stream, as often as they are asked for.
/// </summary>
internal sealed class ImuLog
{
    private readonly RecordingOptions _options;
    private readonly Timed _motion;
    private readonly Timed? _gravity;
    private readonly Timed? _gyroscope;
    private readonly float _gPerCount;
    private readonly float _dpsPerCount;
    private bool _reported;

    private ImuLog(RecordingFiles files, RecordingOptions options)
    {
        (Name, _options) = (files.Name, options);
        _motion = Time(files.Motion);
        Table table = _motion.Table;
        if (table.Motion is null)
            throw files.Motion.Fault("it has rotation but no acceleration. Give the folder or zip that holds both.");

        // Sensor Logger's accelerometer has gravity taken out, into a file of its own.
        bool split = !files.HasTotalAcceleration && (table.Columns.IsSensorLogger || table.Columns[Quantity.Acceleration] is null || files.Motion.Stem.StartsWith("linear", StringComparison.Ordinal));
        _gravity = split && files.Gravity is { } gravity ? Beside(gravity) : null;
        _gyroscope = files.Gyroscope is { } gyroscope ? Beside(gyroscope) : null;

        Row[] probe = [.. Joined(null).Take(UnitInference.ProbedRows)];
        RateHz = UnitInference.RateHz(files.Motion, probe, options);
        Row[][] seconds = [.. probe.Chunk((int)Math.Ceiling(Math.Min(RateHz, probe.Length)))];
        double countsPerG = UnitInference.CountsPerG(table, seconds, options);
        UnitInference.WarnOfClipping(files.Motion, probe, countsPerG, options);
        _gPerCount = (float)((options.Inverted ?? IsFromIos(files) ? -1 : 1) / countsPerG);

        Table turning = _gyroscope?.Table ?? table;
        HasGyroscope = turning.Columns[Quantity.Rotation] is not null;
        RecordingOptions rotationOptions = table.Columns.IsSensorLogger ? options with { CountsPerDps = options.CountsPerDps ?? Units.RadiansPerDegree } : options;
        _dpsPerCount = HasGyroscope ? (float)(1 / UnitInference.CountsPerDps(turning, seconds, countsPerG, rotationOptions)) : 0;
        options.Note($"{Name}: {RateHz:0.#} Hz{(HasGyroscope ? "" : ", no gyroscope")}{(_gyroscope is null && _gravity is null ? "" : ", files joined by time")}.");
    }

    public string Name { get; }

    public double RateHz { get; }

    public bool HasGyroscope { get; }

    /// <summary>Opens each recording in a file, folder or zip in turn.</summary>
    public static IEnumerable<ImuLog> Open(string path, RecordingOptions options) => RecordingFinder.Find(path).Select(files => Open(files, options));

    public static ImuLog Open(RecordingFiles files, RecordingOptions options) => new(files, options);

    public IEnumerable<LoggedSample> Samples()
    {
        double? origin = null;
        foreach (Row row in Joined(_reported ? null : _options.Note))
            yield return new LoggedSample(new ImuSample(row.Time - (origin ??= row.Time), row.Motion * _gPerCount, row.Rotation * _dpsPerCount), row.Label, row.Subject);
        _reported = true;
    }

    private IEnumerable<Row> Joined(Action<string>? note)
    {
        using Follower? gravity = _gravity is null ? null : new Follower(_gravity.Rows(note)), gyroscope = _gyroscope is null ? null : new Follower(_gyroscope.Rows(note));
        foreach (Row row in _motion.Rows(note))
            yield return row with { Motion = row.Motion + (gravity?.At(row.Time).Motion ?? default), Rotation = gyroscope?.At(row.Time).Rotation ?? row.Rotation };
    }

    private Timed Time(SourceFile file)
    {
        var table = Table.Open(file, _options);
        Row[] probe = [.. table.Rows().Take(UnitInference.ProbedRows)];
        return probe.Length >= 2
            ? new Timed(table, UnitInference.TicksPerSecond(table, probe, _options))
            : throw file.Fault("it has a header but fewer than two samples. Record for at least a few seconds.");
    }

    /// <summary>Opens another sensor's file, which must be of the same stretch of time.</summary>
    private Timed Beside(SourceFile file)
    {
        Timed other = Time(file);
        (double start, double end) = _motion.Extent;
        (double otherStart, double otherEnd) = other.Extent;
        double tolerance = 1 + (0.01 * (end - start));
        return Math.Abs(start - otherStart) <= tolerance && Math.Abs(end - otherEnd) <= tolerance
            ? other
            : throw new RecordingException(
                $"{Name}: {Path.GetFileName(_motion.Table.File.Name)} and {Path.GetFileName(file.Name)} cover {Math.Floor(end - start)} s and {Math.Floor(otherEnd - otherStart)} s"
                + $"{(Math.Abs(start - otherStart) > tolerance ? " and start at different times" : "")}, so they are not one recording. Export them together, or give the accelerometer's file alone.");
    }

    private bool IsFromIos(RecordingFiles files)
    {
        if (!_motion.Table.Columns.IsSensorLogger)
            return false;

        // Only Android has a total acceleration; the metadata, where it was kept, names the platform and any standardising of signs.
        bool ios = !files.HasTotalAcceleration;
        if (files.Metadata is { } metadata)
        {
            using var lines = new LineReader(metadata);
            string[] Next()
            {
                lines.MoveNext();
                lines.Split(lines.Line.Contains(';') ? ';' : ',');
                return [.. lines.Fields().Select(Units.Squeeze)];
            }

            (string Name, string Value)[] facts = [.. Next().Zip(Next())];
            ios &= !facts.Contains(("platform", "android")) && !facts.Contains(("standardisation", "true"));
        }

        if (ios)
            _options.Note($"{Name}: assumed Sensor Logger on iOS, where acceleration has the opposite sign (override with --accel-sign normal).");
        return ios;
    }

    /// <summary>A table with its times in seconds.</summary>
    private sealed record Timed(Table Table, double TicksPerSecond)
    {
        public (double Start, double End) Extent => (Rows(null).First().Time, Rows(null).Last().Time);

        public IEnumerable<Row> Rows(Action<string>? note) => Table.Rows(note).Select(row => row with { Time = row.Time / TicksPerSecond });
    }

    /// <summary>Reads another file at the main file's times, interpolating.</summary>
    private sealed class Follower(IEnumerable<Row> rows) : IDisposable
    {
        private readonly IEnumerator<Row> _rows = rows.GetEnumerator();
        private Row? _before, _after;

        public Row At(double time)
        {
            while (!(_after?.Time >= time) && _rows.MoveNext())
                (_before, _after) = (_after, _rows.Current);
            Row after = _after!.Value, before = _before ?? after;
            float share = after.Time > before.Time ? (float)Math.Clamp((time - before.Time) / (after.Time - before.Time), 0, 1) : 1;
            return new Row(time, Vector3.Lerp(before.Motion, after.Motion, share), Vector3.Lerp(before.Rotation, after.Rotation, share));
        }

        public void Dispose() => _rows.Dispose();
    }
}

namespace EdgeHar.Sensors.Recordings;

/// <summary>Delimited text with any separator, decimal mark and title rows.</summary>
internal sealed class TextTable : Table
{
    private const string Separators = ",;\t| ";
    private const int MaxTitleLines = 100, ProbedLines = 200;
    private const double SecondsPerDay = 86_400;

    private readonly char _separator;
    private readonly int _headerLine;
    private readonly int _width;
    private readonly char _decimalMark;
    private readonly bool _clockText;

    public TextTable(SourceFile file, RecordingOptions options)
        : base(file)
    {
        using var lines = new LineReader(file);
        (Columns, _separator, _headerLine, _width) = options.Columns is { } names ? FindFirstRow(lines, names) : FindHeader(lines);
        HasTime = Columns.Time >= 0 && options.RateHz is null;

        List<char> proven = [];
        bool commas = false;
        for (int probed = 0; probed < ProbedLines && lines.MoveNext(); probed++)
        {
            lines.Split(_separator);
            _clockText |= double.IsFinite(FieldText.Clock(lines[Columns.Time]));
            for (int field = 0; field < lines.FieldCount && !lines.IsBlank; field++)
            {
                commas |= lines[field].Contains(',') && double.IsFinite(FieldText.Number(lines[field], ','));
                if (FieldText.ProvenDecimalMark(lines[field]) is { } mark)
                    proven.Add(mark);
            }
        }

        _decimalMark = proven.Count > 0 ? proven.CountBy(mark => mark).MaxBy(mark => mark.Value).Key : commas && _separator != ',' ? ',' : '.';
        if (proven.Count == 0 && commas)
            options.Note($"{file.Name}: numbers like 1,234 could be decimals or thousands; read them as {(_decimalMark == ',' ? "decimals" : "thousands")}. Save them without grouping to be sure.");
    }

    public override Columns Columns { get; }

    public override bool HasTime { get; }

    public override double? TicksPerSecond => _clockText ? 1 : Columns.TicksPerSecond;

    public override IEnumerable<Row> Rows(Action<string>? note = null)
    {
        using var lines = new LineReader(File);
        Func<int, double> number = column => FieldText.Number(lines[column], _decimalMark);
        (long read, long skipped, int firstSkipped, string firstText) = (0, 0, 0, "");
        (string? label, string? subject) = (null, null);
        double lastClock = 0, days = 0;
        while (lines.MoveNext())
        {
            if (lines.Number <= _headerLine || lines.IsBlank)
                continue;

            lines.Split(_separator);
            double time = !HasTime ? read + skipped : _clockText ? FieldText.Clock(lines[Columns.Time]) : number(Columns.Time);

            // More fields than the header has means that the values have moved, as unquoted decimal commas do.
            if (lines[_width].IsEmpty && Assemble(time, number) is { } row)
            {
                if (_clockText && HasTime)
                    (days, lastClock) = (days + (time - lastClock < -SecondsPerDay * 0.75 ? SecondsPerDay : 0), time);
                read++;
                yield return row with { Time = time + days, Label = label = Name(lines[Columns.Label], label), Subject = subject = Name(lines[Columns.Subject], subject) };
                continue;
            }

            if (skipped++ == 0)
                (firstSkipped, firstText) = (lines.Number, string.Concat(lines.Line[..Math.Min(lines.Line.Length, 60)].ToArray().Where(character => !char.IsControl(character))));
            if (skipped > 20 + (read / 20))
                throw Unreadable();
        }

        if (skipped > read)
            throw Unreadable();
        if (skipped > 0)
            note?.Invoke($"{File.Name}: left out {skipped} incomplete or unreadable {(skipped == 1 ? "row" : "rows")}, first at line {firstSkipped}: '{firstText}'.");

        RecordingException Unreadable() =>
            File.Fault($"too many rows cannot be read, first at line {firstSkipped}: '{firstText}'. Each needs {_width} fields, with a number for the time and for every axis.");
    }

    /// <summary>Names repeat from row to row, so the last one is reused.</summary>
    private static string? Name(ReadOnlySpan<char> field, string? last) => field.IsEmpty ? null : field.SequenceEqual(last) ? last : FieldText.Unescape(field);

    private (Columns, char, int, int) FindHeader(LineReader lines)
    {
        string? nearMiss = null;
        while (lines.MoveNext() && lines.Number <= MaxTitleLines)
        {
            foreach (char separator in Separators.Where(separator => lines.Line.Contains(separator)))
            {
                lines.Split(separator);
                var columns = new Columns(lines.Fields(), BareAxes);
                if (columns.HasMotion)
                    return (columns, separator, lines.Number, lines.FieldCount);
                nearMiss ??= columns.Fault;
            }
        }

        throw File.Fault(lines.Number == 1 ? "the file is empty. Record or export it again."
            : $"{nearMiss ?? $"none of the first {MaxTitleLines} lines names three acceleration columns, such as ax, ay, az"}. Correct the header, or name each column in turn: --columns time,ax,ay,az,gx,gy,gz.");
    }

    private (Columns, char, int, int) FindFirstRow(LineReader lines, IReadOnlyList<string> names)
    {
        var columns = new Columns(names, BareAxes);
        Triple triple = columns[Quantity.Acceleration] ?? columns[Quantity.Rotation] ?? throw File.Fault("--columns must include ax, ay and az.");
        while (lines.MoveNext() && lines.Number <= MaxTitleLines)
        {
            foreach (char separator in ";\t|, ")
            {
                lines.Split(separator);
                if (lines.FieldCount >= names.Count && (double.IsFinite(FieldText.Number(lines[triple.Z], '.')) || double.IsFinite(FieldText.Number(lines[triple.Z], ','))))
                    return (columns, separator, lines.Number - 1, lines.FieldCount);
            }
        }

        throw File.Fault($"none of the first {MaxTitleLines} lines has the {names.Count} columns that --columns names. Give one name for each column, and - for those to leave out.");
    }
}

namespace EdgeHar.Sensors.Recordings;

/// <summary>Reads lines of bounded length and splits them into fields, without allocating. A quoted field may span lines.</summary>
internal sealed class LineReader(SourceFile file) : IDisposable
{
    public const int MaxLength = 16 << 10;

    private readonly TextReader _text = TextDecoding.Open(file);
    private readonly char[] _line = new char[MaxLength];
    private readonly Range[] _fields = new Range[Table.MaxColumns];
    private int _length;
    private int _next = 1;

    /// <summary>Where the current line starts, from 1.</summary>
    public int Number { get; private set; }

    public int FieldCount { get; private set; }

    public ReadOnlySpan<char> Line => _line.AsSpan(0, _length);

    /// <summary>Whether the line holds nothing but separators and space, or is a comment.</summary>
    public bool IsBlank => Line.Trim(" \t,;|\"\0\u001A\u00A0") is [] or ['#', ..];

    /// <summary>A field without its quotes and outer space; empty past the last one.</summary>
    public ReadOnlySpan<char> this[int field] => field < 0 || field >= FieldCount ? default : Line[_fields[field]].Trim() switch
    {
        ['"', .. var inside, '"'] => inside.Trim(),
        var plain => plain,
    };

    public bool MoveNext()
    {
        (_length, Number, FieldCount) = (0, _next, 0);
        bool quoted = false;
        for (int character; (character = _text.Read()) >= 0;)
        {
            if (character == '\r' && _text.Peek() == '\n')
                continue;
            _next += character is '\r' or '\n' ? 1 : 0;
            if (character is '\r' or '\n' && !quoted)
                return true;

            // A quote opens only at a field's start, or straight after one that closed: "" is a quote in the text.
            quoted = character == '"' ? !quoted && (_length == 0 || _line[_length - 1] is ',' or ';' or '\t' or '|' or '"') : quoted;
            if (_length == MaxLength)
                throw file.Fault($"line {Number} is longer than the limit of {MaxLength} characters{(quoted ? ", or opens a quote that never closes" : "")}. Give a text file with one sample a line.");

            // A power cut can leave zeros where the last lines should be.
            if (character != 0)
                _line[_length++] = (char)character;
        }

        return _length > 0;
    }

    /// <summary>A space as the separator stands for any run of spaces.</summary>
    public void Split(char separator)
    {
        FieldCount = 0;
        bool quoted = false;
        for (int at = 0, start = 0; at <= _length; at++)
        {
            quoted ^= at < _length && _line[at] == '"' && (quoted || at == start || _line[at - 1] is '"' or ' ');
            if (at < _length && (quoted || _line[at] != separator))
                continue;
            if (FieldCount == _fields.Length)
                throw file.Fault($"line {Number} has more than the limit of {Table.MaxColumns} columns. Export only time, acceleration and rotation.");
            if (separator != ' ' || at > start)
                _fields[FieldCount++] = start..at;
            start = at + 1;
        }
    }

    public string[] Fields() => [.. Enumerable.Range(0, FieldCount).Select(field => this[field].ToString())];

    public void Dispose() => _text.Dispose();
}

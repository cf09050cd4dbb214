using System.Text;
using System.Text.Json;

namespace EdgeHar.Sensors.Recordings;

/// <summary>Edge Impulse's data acquisition format: <c>payload</c> holds <c>interval_ms</c>, <c>sensors</c> and rows of <c>values</c>.</summary>
internal sealed class EdgeImpulseTable : Table
{
    private readonly double _intervalMs;

    public EdgeImpulseTable(SourceFile file)
        : base(file)
    {
        List<string> names = [];
        (string? name, string? unit) = (null, null);
        foreach (Token token in Tokens())
        {
            if (token is { Property: "interval_ms", Type: JsonTokenType.Number })
                _intervalMs = token.Number;
            else if (token is { Section: "sensors", Type: JsonTokenType.String })
                (name, unit) = (token.Property == "name" ? token.Text : name, token.Property == "units" ? token.Text : unit);
            else if (token is { Section: "sensors", Type: JsonTokenType.EndObject, Depth: 3 })
                names.Add(Units.Acceleration(unit ?? "") is null && Units.Rotation(unit ?? "") is null ? name ?? "" : $"{name} {unit}");
            else if (token.Section == "values" && _intervalMs > 0 && names.Count > 0)
                break;
            if (names.Count > MaxColumns)
                throw file.Fault($"it has more than the limit of {MaxColumns} sensors. Export only acceleration and rotation.");
        }

        Columns = new Columns(names, Quantity.Acceleration);
        if (!(_intervalMs > 0) || !Columns.HasMotion)
            throw file.Fault("this JSON is not an Edge Impulse sample with interval_ms and the sensors accX, accY and accZ. Export it as CSV.");
    }

    public override Columns Columns { get; }

    public override double? TicksPerSecond => 1000;

    public override bool HasTime => true;

    public override IEnumerable<Row> Rows(Action<string>? note = null)
    {
        List<double> values = [];
        Func<int, double> number = column => column < values.Count ? values[column] : double.NaN;
        long index = 0;
        foreach (Token token in Tokens().Where(token => token.Section == "values"))
        {
            if (token.Depth == 4 && values.Count < MaxColumns)
                values.Add(token.Number);
            if (token is not { Depth: 3, Type: JsonTokenType.EndArray })
                continue;
            yield return Assemble(index++ * _intervalMs, number) ?? throw File.Fault($"row {index} of its values does not have a number for every sensor. Export it again.");
            values.Clear();
        }
    }

    /// <summary>The document a buffer at a time, so that its size does not matter.</summary>
    private IEnumerable<Token> Tokens()
    {
        using TextReader text = TextDecoding.Open(File);
        Encoder encoder = Encoding.UTF8.GetEncoder();
        char[] characters = new char[LineReader.MaxLength];
        byte[] bytes = new byte[LineReader.MaxLength + Encoding.UTF8.GetMaxByteCount(characters.Length)];
        var state = new JsonReaderState(new JsonReaderOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        (string? section, string? property) = (null, null);
        List<Token> tokens = [];
        for (int held = 0, read = 1; read > 0; tokens.Clear())
        {
            if (held > LineReader.MaxLength)
                throw File.Fault($"it has a value longer than the limit of {LineReader.MaxLength} characters. Export it again.");
            read = text.Read(characters);
            held += encoder.GetBytes(characters, 0, read, bytes, held, flush: read == 0);
            var reader = new Utf8JsonReader(bytes.AsSpan(0, held), isFinalBlock: read == 0, state);
            try
            {
                while (reader.Read())
                {
                    if (reader.TokenType == JsonTokenType.PropertyName)
                        (property, section) = (reader.GetString(), reader.CurrentDepth <= 2 ? reader.GetString() : section);
                    double number = reader.TokenType == JsonTokenType.Number && reader.TryGetDouble(out double value) ? value : double.NaN;
                    tokens.Add(new Token(reader.TokenType, reader.CurrentDepth, section, property, number, reader.TokenType == JsonTokenType.String ? reader.GetString() : null));
                }
            }
            catch (Exception error) when (error is JsonException or InvalidOperationException)
            {
                throw File.Fault($"the JSON is damaged or cut off. Export it again. ({error.Message})");
            }

            state = reader.CurrentState;
            bytes.AsSpan((int)reader.BytesConsumed..held).CopyTo(bytes);
            held -= (int)reader.BytesConsumed;
            foreach (Token token in tokens)
                yield return token;
        }
    }

    /// <summary><paramref name="Section"/> is the member of the payload that the token lies in.</summary>
    private readonly record struct Token(JsonTokenType Type, int Depth, string? Section, string? Property, double Number, string? Text);
}

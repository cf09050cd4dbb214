using System.Text.RegularExpressions;

namespace EdgeHar.Sensors.Recordings;

/// <summary>What three columns measure.</summary>
internal enum Quantity
{
    /// <summary>With gravity, unless the values show otherwise.</summary>
    Acceleration,
    LinearAcceleration,
    Gravity,
    Rotation,
}

/// <summary>Where a quantity's axes are, and its unit if the header gives one.</summary>
internal sealed record Triple(int X, int Y, int Z, double? Unit);

/// <summary>Finds a table's columns by name, in any order, case and punctuation.</summary>
internal sealed partial class Columns
{
    private const string Sensors = "a|ac|acc|accl|accel|acceleration|accelerometer|(?:total|raw)acc(?:el|eleration)?|gf|gforce"
        + "|(?:lin|linear|user)acc(?:el|eleration|elerometer)?|grav|gravity|g|gy|gyr|gyro|gyroscope|w|omega|rotationrate|angularvel(?:ocity)?";

    private const string Suffixes = "|raw|counts|lsb|g|mg|ms2|mps2|mss|dps|mdps|degs|degps|degsec|rads|radps|radsec";

    private readonly Dictionary<Quantity, Triple> _triples = [];

    /// <param name="header">The columns' names.</param>
    /// <param name="bare">What columns named only x, y and z measure, going by the file's name.</param>
    public Columns(IReadOnlyList<string> header, Quantity bare)
    {
        string[] names = [.. header.Select(Units.Squeeze)];
        Label = Array.FindIndex(names, name => name is "label" or "activity" or "class");
        Subject = Array.FindIndex(names, name => name is "subject" or "user" or "person");
        IsSensorLogger = names.Contains("secondselapsed");

        (int Index, Match Name)[] times = [.. names.Select((name, index) => (index, match: TimeName().Match(name))).Where(column => column.match.Success)];
        (Time, Match? time) = times.OrderBy(column => column.Name.Value is "date" or "datetime" ? 2 : Units.Time(column.Name.Groups["unit"].Value) is null ? 1 : 0).DefaultIfEmpty((-1, null!)).First();
        TicksPerSecond = time is null ? null : Units.Time(time.Groups["unit"].Value);

        var axes = names.Select((name, index) => (Index: index, Name: AxisName().Match(name))).Where(column => column.Name.Success).ToList();
        bool hasGForce = axes.Any(column => column.Name.Groups["sensor"].Value is "gf" or "gforce");
        foreach (var sensor in axes.GroupBy(column => Classify(column.Name, bare, hasGForce)))
        {
            // Where a log has raw counts or a bare x, y, z beside named and converted values, those are the ones meant.
            var preferred = sensor.GroupBy(column => (column.Name.Value.Contains("raw", StringComparison.Ordinal) ? 1 : 0) + (column.Name.Groups["sensor"].Success ? 0 : 2)).MinBy(rank => rank.Key)!;
            var byAxis = "xyz".Select(axis => preferred.Where(column => column.Name.Groups["axis"].Value[0] == axis).ToList()).ToList();
            if (byAxis.Find(found => found.Count > 1) is { } twice)
                Fault = $"the columns '{header[twice[0].Index]}' and '{header[twice[1].Index]}' name the same axis";
            else if (byAxis.FindIndex(found => found.Count == 0) is >= 0 and int missing)
                Fault = sensor.Key is Quantity.Acceleration or Quantity.Rotation ? $"there is a column '{header[preferred.First().Index]}' but none for {"xyz"[missing]}" : Fault;
            else
                _triples[sensor.Key] = new Triple(byAxis[0][0].Index, byAxis[1][0].Index, byAxis[2][0].Index, UnitOf(byAxis[0][0].Name, sensor.Key));
        }
    }

    /// <summary>Like <see cref="Label"/> and <see cref="Subject"/>, −1 where there is no such column.</summary>
    public int Time { get; }

    public int Label { get; }

    public int Subject { get; }

    public double? TicksPerSecond { get; }

    public bool IsSensorLogger { get; }

    public bool HasMotion => _triples.Count > 0;

    /// <summary>Why the header, though it has motion in it, cannot be trusted.</summary>
    public string? Fault { get; }

    public Triple? this[Quantity quantity] => _triples.GetValueOrDefault(quantity);

    private static Quantity Classify(Match name, Quantity bare, bool hasGForce) => name.Groups["sensor"].Value switch
    {
        "" when Units.Rotation(name.Groups["unit"].Value) is not null => Quantity.Rotation,
        "" => bare,
        "a" when hasGForce => Quantity.LinearAcceleration, // Physics Toolbox's ax beside gFx
        "gf" or "gforce" => Quantity.Acceleration,
        "grav" or "gravity" => Quantity.Gravity,
        ['l' or 'u', ..] => Quantity.LinearAcceleration,
        ['g' or 'w' or 'o', ..] or ['r', 'o', ..] or ['a', 'n', ..] => Quantity.Rotation,
        _ => Quantity.Acceleration,
    };

    private static double? UnitOf(Match name, Quantity quantity) => quantity == Quantity.Rotation
        ? Units.Rotation(name.Groups["unit"].Value) ?? (name.Groups["sensor"].Value == "w" ? Units.RadiansPerDegree : null)
        : Units.Acceleration(name.Groups["unit"].Value) ?? (name.Groups["sensor"].Value is "gf" or "gforce" ? 1 : null);

    [GeneratedRegex($"^(?:mpu(?:6050|6500|9250)?|bno(?:055)?|imu|raw|sensor)?(?:(?<sensor>{Sensors})?(?:raw)?(?<axis>[xyz])(?:axis)?|(?<axis>[xyz])(?:axis)?(?<sensor>{Sensors}))(?<unit>{Suffixes})$")]
    private static partial Regex AxisName();

    [GeneratedRegex("^(?:(?:elapsed|unix|epoch|sample|relative)?(?:timestamp|time|datetime|date|ts|t|elapsed|epoch)(?:elapsed|utc)?(?<unit>[mun]?s|[mu]?sec|(?:milli|micro|nano)?seconds|millis|micros)?|(?<unit>(?:milli|micro|nano)?seconds|millis|micros|nanos|[mun]s)(?:elapsed)?)$")]
    private static partial Regex TimeName();
}

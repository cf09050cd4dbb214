using System.Numerics;

namespace EdgeHar.Sensors.Recordings;

/// <summary>Works out from a recording's first rows what its header leaves unsaid. Every guess is reported, and a doubtful one refused.</summary>
internal static class UnitInference
{
    public const int ProbedRows = 12_000;

    private const double SlowestHz = 8;

    /// <summary>Each unit with its name, and the gyroscope counts that go with it by default.</summary>
    private static readonly (double PerG, string Name, double? PerDps)[] Accelerometers =
    [
        (1, "g", null), (ImuSample.StandardGravity, "m/s²", null), (256, "256 counts a g", null), (1000, "mg", null), (2048, "2,048 counts a g", 16.4),
        (4096, "4,096 counts a g", 32.8), (8192, "8,192 counts a g", 65.5), (16384, "16,384 counts a g", 131),
    ];

    public static double TicksPerSecond(Table table, IReadOnlyList<Row> rows, RecordingOptions options)
    {
        if (!table.HasTime)
            return options.RateHz ?? throw table.File.Fault("it has no time column, so its rate is unknown. Give the samples a second with --rate, such as --rate 20.");

        double step = Median(rows.Skip(1).Zip(rows, (next, row) => next.Time - row.Time));
        if (!(step > 0))
            throw table.File.Fault("its times repeat or run backwards, so they do not give the rate. Sort the rows by time, or give the samples a second with --rate.");
        if ((options.TicksPerSecond ?? table.TicksPerSecond) is { } known)
            return known;
        if (step == 1)
            throw table.File.Fault("its time goes up by 1 a row, which could be a count or milliseconds. Give --rate, or --time-unit ms.");

        // Motion is sampled between 1 and 1000 times a second, which only one unit can give.
        (double ticks, string name) = step switch { < 1 => (1, "seconds"), < 1e3 => (1e3, "milliseconds"), < 1e6 => (1e6, "microseconds"), _ => (1e9, "nanoseconds") };
        options.Note($"{table.File.Name}: assumed that time is in {name} (override with --time-unit).");
        return ticks;
    }

    /// <summary>The mean rate between gaps, for rows whose times are in seconds.</summary>
    public static double RateHz(SourceFile file, IReadOnlyList<Row> rows, RecordingOptions options)
    {
        double[] steps = [.. rows.Skip(1).Zip(rows, (next, row) => next.Time - row.Time)];
        double median = Median(steps), rate = 1 / steps.Where(step => step >= 0 && step <= 3 * median).Average();
        if (rate < SlowestHz)
            throw file.Fault($"{rate:0.0} Hz is too slow for the model, which needs at least {SlowestHz} Hz and does best from 20 Hz. Record faster; if the time unit is wrong, give --time-unit.");
        if (rate < 19)
            options.Note($"{file.Name}: {rate:0.#} Hz is slower than the 20 Hz that the models are tested at; an impact may fall between samples.");
        return rate;
    }

    public static double CountsPerG(Table table, IReadOnlyList<Row[]> seconds, RecordingOptions options)
    {
        // Over a second, motion averages out and gravity does not.
        double gravity = Median(seconds.Select(second => (double)Mean(second).Length()));
        double magnitude = Median(seconds.Select(second => second.Average(row => (double)row.Motion.Length())));
        double? stated = options.CountsPerG ?? table.Motion!.Unit;
        if (gravity <= 0.4 * magnitude || gravity < 0.3 || (gravity < 0.5 * stated && Math.Abs(gravity - 1) > 0.1))
        {
            throw table.File.Fault("gravity is missing from the acceleration, and the models need it. Export phyphox's 'Acceleration with g' or Physics Toolbox's 'g-Force', "
                + "give Sensor Logger's whole folder or zip, or log the BNO055's accelerometer rather than its linear acceleration.");
        }

        if (stated is { } unit)
            return gravity / unit is > 0.5 and < 1.6 ? unit : throw table.File.Fault($"in the unit given, gravity comes to {gravity / unit:0.##} g. Give the right one with --accel-unit: g, m/s2, or the counts in one g.");

        (double perG, string name, _) = Accelerometers.FirstOrDefault(candidate => gravity / candidate.PerG is > 0.72 and < 1.3);
        if (name is null)
            throw table.File.Fault($"gravity reads {gravity:0.##}, which fits no usual unit. Give --accel-unit: g, m/s2, or the counts in one g.");
        options.Note($"{table.File.Name}: assumed that acceleration is in {name}, since gravity reads {gravity:0.##} (override with --accel-unit).");
        return perG;
    }

    public static double CountsPerDps(Table table, IReadOnlyList<Row[]> seconds, double countsPerG, RecordingOptions options)
    {
        if ((options.CountsPerDps ?? table.Columns[Quantity.Rotation]!.Unit) is { } stated)
            return stated;

        // A moving body turns at tens of degrees a second: a few radians at most, and hardly ever under eight degrees.
        double turning = Median(seconds.Where(second => Shake(second) > 0.08 * countsPerG).Select(second => second.Average(row => (double)row.Rotation.Length())));
        bool whole = seconds.All(second => second.All(row => row.Rotation == Vector3.Round(row.Rotation)));
        (double perDps, string reason) = Accelerometers.FirstOrDefault(candidate => candidate.PerG == countsPerG).PerDps is { } counts && whole
            ? (counts, $"{counts} counts a °/s, the MPU6050 range that goes with this accelerometer range")
            : turning switch
            {
                double.NaN => (1, "°/s; there is too little motion to tell"),
                < 5 => (Units.RadiansPerDegree, $"rad/s, since it reads about {turning:0.##} in motion"),
                > 8 and < 700 => (1, $"°/s, since it reads about {turning:0} in motion"),
                _ => throw table.File.Fault($"rotation reads about {turning:0.#} in motion, which does not settle its unit. Give --gyro-unit: dps, rad/s, or the counts in one °/s."),
            };
        options.Note($"{table.File.Name}: assumed that rotation is in {reason} (override with --gyro-unit).");
        return perDps;
    }

    public static void WarnOfClipping(SourceFile file, IReadOnlyList<Row> rows, double countsPerG, RecordingOptions options)
    {
        double[] peaks = [.. rows.SelectMany(row => (float[])[row.Motion.X, row.Motion.Y, row.Motion.Z]).Select(value => Math.Abs(value) / countsPerG)];
        double highest = peaks.Max();
        if (((int[])[2, 4]).FirstOrDefault(range => Math.Abs((highest / range) - 1) < 0.002) is > 0 and int limit && peaks.Count(peak => peak > 0.999 * highest) > 1)
            options.Note($"{file.Name}: warning: the accelerometer clips at {limit} g, and a fall peaks near 6 g. Set the sensor to ±16 g.");
    }

    private static Vector3 Mean(Row[] rows) => rows.Aggregate(Vector3.Zero, (sum, row) => sum + row.Motion) / rows.Length;

    private static double Shake(Row[] rows)
    {
        Vector3 mean = Mean(rows);
        return Math.Sqrt(rows.Average(row => Vector3.DistanceSquared(row.Motion, mean)));
    }

    private static double Median(IEnumerable<double> values) => values.Order().ToArray() is { Length: > 0 } sorted ? sorted[sorted.Length / 2] : double.NaN;
}

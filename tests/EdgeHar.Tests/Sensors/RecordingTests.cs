using System.IO.Compression;
using System.Numerics;
using System.Text;
using System.Text.RegularExpressions;
using EdgeHar.Sensors;
using EdgeHar.Sensors.Emulation;
using EdgeHar.Sensors.Recordings;

namespace EdgeHar.Tests.Sensors;

public sealed class RecordingTests : IDisposable
{
    private const float G = 9.80665f, Radians = MathF.PI / 180;

    private static readonly ImuSample[] Walk = Synthetic.Samples((Act.Walking, 4));
    private static readonly string Clean = Synthetic.Csv(Walk);

    private static readonly Dictionary<string, Func<byte[]>> Savings = new()
    {
        ["UTF-8 with a mark"] = () => [.. Encoding.UTF8.Preamble, .. Utf8(Clean)],
        ["UTF-16 with tabs"] = () => [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Clean.Replace(',', '\t'))],
        ["UTF-16 big-endian, no mark"] = () => Encoding.BigEndianUnicode.GetBytes(Clean),
        ["Windows-1252"] = () => Encoding.Latin1.GetBytes(Rows("Time (s),Acc X (m/s²),Acc Y (m/s²),Acc Z (m/s²),Gyro X (°/s),Gyro Y (°/s),Gyro Z (°/s)", s => $"{s.Time},{Axes(s.Acceleration * G)},{Axes(s.Rotation)}")),
        ["CRLF"] = () => Utf8(Clean.Replace("\n", "\r\n")),
        ["CR"] = () => Utf8(Clean.Replace('\n', '\r')),
        ["semicolons and decimal commas"] = () => Utf8("sep=;\n" + Clean.Replace(',', ';').Replace('.', ',')),
        ["quoted decimal commas"] = () => Utf8(Regex.Replace(Clean, @"[^,\n]+", field => $"\"{field.Value.Replace('.', ',')}\"")),
        ["spaces"] = () => Utf8(Clean.Replace(",", "   ")),
        ["titles and blank rows"] = () => Utf8("My walk, take 2\n\n,,,,,,\n" + Clean.Replace("\n1.000", "\n\n,,,,,,\n1.000") + ",,,,,,\n\n"),
        ["a cut-off last line"] = () => Utf8(Clean + "4.000,0.98"),
        ["zeros after a power cut"] = () => [.. Utf8(Clean), .. new byte[40_000]],
        ["another order and case"] = () => Utf8(Rows("GZ,note,AZ,AY,AX,Millis,GY,GX", s => $"{s.Rotation.Z},\"a, b\",{s.Acceleration.Z},{s.Acceleration.Y},{s.Acceleration.X},{Math.Round(5000 + (s.Time * 1000))},{s.Rotation.Y},{s.Rotation.X}")),
        ["unnamed nanoseconds, m/s² and rad/s"] = () => Utf8(Rows("timestamp,accel_x,accel_y,accel_z,gyro_x,gyro_y,gyro_z", s => $"{1_700_000_000_000_000_000 + (long)Math.Round(s.Time * 1e9)},{Axes(s.Acceleration * G)},{Axes(s.Rotation * Radians)}")),
        ["counts"] = () => Utf8(Rows("Time,AcX,AcY,AcZ,GyX,GyY,GyZ", s => $"{Math.Round(s.Time * 1000)},{Axes(Vector3.Round(s.Acceleration * 16384))},{Axes(Vector3.Round(s.Rotation * 131))}")),
        ["Physics Toolbox across midnight"] = () => Utf8(Rows("time,gFx,gFy,gFz,ax,ay,az,wx,wy,wz", s => $"{new DateTime(2026, 1, 1, 23, 59, 58).AddSeconds(s.Time + 1e-6):HH:mm:ss:fff},{Axes(s.Acceleration)},0,0,0,{Axes(s.Rotation * Radians)}")),
        ["Edge Impulse"] = () => Utf8($$$"""
            {"payload": {"values": [{{{string.Join(',', Walk.Select(s => $"[{Axes(s.Acceleration * G)},{Axes(s.Rotation)}]"))}}}], "interval_ms": 10, "sensors": [
            {"name":"accX","units":"m/s2"},{"name":"accY","units":"m/s2"},{"name":"accZ","units":"m/s2"},{"name":"gyrX","units":"dps"},{"name":"gyrY","units":"dps"},{"name":"gyrZ","units":"dps"}]}}
            """),
        ["a zip from Sensor Logger on iOS"] = () => Zip(
            ("Accelerometer.csv", SensorLogger(s => (Vector3.UnitX - s.Acceleration) * G)), ("Gravity.csv", SensorLogger(_ => -Vector3.UnitX * G)), ("Gyroscope.csv", SensorLogger(s => s.Rotation * Radians))),
        ["a zip from Sensor Logger on Android"] = () => Zip(
            ("a/Accelerometer.csv", SensorLogger(_ => default)), ("a/TotalAcceleration.csv", SensorLogger(s => s.Acceleration * G)), ("a/Gyroscope.csv", SensorLogger(s => s.Rotation * Radians))),
        ["a zip from phyphox"] = () => Zip(
            ("Accelerometer.csv", Rows("\"Time (s)\",\"Acceleration x (m/s^2)\",\"Acceleration y (m/s^2)\",\"Acceleration z (m/s^2)\"", s => $"{s.Time:E6},{Axes(s.Acceleration * G)}")),
            ("Gyroscope.csv", Rows("\"Time (s)\",\"X (rad/s)\",\"Y (rad/s)\",\"Z (rad/s)\"", s => $"{s.Time:E6},{Axes(s.Rotation * Radians)}")), ("meta/device.csv", "property,value\n")),
    };

    private static readonly Dictionary<string, (Func<byte[]> File, string Advice)> Unusable = new()
    {
        ["empty"] = (() => [], "empty"),
        ["only a header"] = (() => Utf8("time,ax,ay,az\n"), "fewer than two samples"),
        ["no header"] = (() => Utf8(Clean[(Clean.IndexOf('\n') + 1)..]), "--columns"),
        ["no time"] = (() => Utf8(Rows("ax,ay,az", s => Axes(s.Acceleration))), "--rate"),
        ["a row count for time"] = (() => Utf8(Rows("t,ax,ay,az", s => $"{Math.Round(s.Time * 100)},{Axes(s.Acceleration)}")), "--time-unit"),
        ["whole seconds"] = (() => Utf8(Rows("t,ax,ay,az", s => $"{(int)s.Time},{Axes(s.Acceleration)}")), "--rate"),
        ["no gravity"] = (() => Utf8(Rows("t,ax,ay,az", s => $"{s.Time},{Axes((s.Acceleration - Vector3.UnitX) * G)}")), "gravity is missing"),
        ["too slow"] = (() => Utf8(Synthetic.Csv(Walk.Where((_, index) => index % 20 == 0))), "5.0 Hz is too slow"),
        ["a wrong unit"] = (() => Utf8(Rows("t,ax_g,ay_g,az_g", s => $"{s.Time},{Axes(s.Acceleration * G)}")), "--accel-unit"),
        ["an axis twice"] = (() => Utf8(Clean.Replace("gz_dps", "gz_dps,acc_x")), "same axis"),
        ["an axis missing"] = (() => Utf8(Clean.Replace("gz_dps", "other")), "none for z"),
        ["unquoted decimal commas"] = (() => Utf8(Clean.Replace('.', ',')), "first at line 2"),
        ["a huge line"] = (() => Utf8(new string('7', 1 << 20)), "longer than the limit"),
        ["too many columns"] = (() => Utf8("ax,ay,az" + new string(',', 600)), "limit of 512 columns"),
        ["too many files"] = (() => Zip([.. Enumerable.Range(0, 10_001).Select(index => ($"{index}.csv", ""))]), "past the limit"),
        ["a cut-off zip"] = (() => Zip(("a.csv", Clean))[..500], "zip is damaged"),
        ["cut-off JSON"] = (() => Savings["Edge Impulse"]()[..5000], "cut off"),
    };

    private readonly TempFolder _folder = new();

    public static TheoryData<string> SavingNames => [.. Savings.Keys];

    public static TheoryData<string> UnusableNames => [.. Unusable.Keys];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(SavingNames))]
    public void Every_way_of_saving_a_walk_reads_as_the_same_samples(string saving) => AssertIsTheWalk(Read(Savings[saving]()));

    [Theory]
    [MemberData(nameof(UnusableNames))]
    public async Task An_unusable_file_is_refused_with_the_cause_and_the_fix(string name) =>
        (await Cli.Daemon("classify", _folder.Write("bad.csv", Unusable[name].File()))).Refused("bad.csv", Unusable[name].Advice);

    [Fact]
    public void Flags_stand_in_for_a_missing_header() => AssertIsTheWalk(Read(
        Utf8(string.Concat(Walk.Select(s => $"7;{Axes(s.Acceleration * -300).Replace(',', ';')};{Axes(s.Rotation * 0.2f).Replace(',', ';')}\n"))),
        new RecordingOptions { Columns = ["-", "ax", "ay", "az", "gx", "gy", "gz"], RateHz = 100, CountsPerG = 300, CountsPerDps = 0.2, Inverted = true }));

    [Fact]
    public async Task Every_guess_is_reported_with_its_flag()
    {
        string log = (await Cli.Daemon("classify", _folder.Write("a.csv", Savings["counts"]()))).Succeeded().Log;
        Assert.All((string[])["milliseconds", "--time-unit", "16,384", "--accel-unit", "131", "--gyro-unit"], word => Assert.Contains(word, log));
    }

    [Fact]
    public void A_mangled_file_reads_as_finite_samples_or_is_refused()
    {
        var random = new Random(1);
        byte[][] files = [.. Savings.Values.Select(save => save())];
        int read = 0;
        for (int trial = 0; trial < 600; trial++)
        {
            byte[] file = files[trial % files.Length];
            file = file[..(trial % 5 == 0 ? random.Next(file.Length) : file.Length)];
            for (int edits = random.Next(1, 6); edits > 0 && file.Length > 0; edits--)
                file[random.Next(Math.Min(file.Length, trial % 2 == 0 ? 150 : int.MaxValue))] = ",;.\"\n-e9:{[ \0"u8[random.Next(13)];
            try
            {
                Assert.All(Read(file), row => Assert.True(double.IsFinite(row.Sample.Time + row.Sample.Acceleration.Length() + row.Sample.Rotation.Length())));
                read++;
            }
            catch (RecordingException)
            {
            }
        }

        Assert.InRange(read, 100, 599);
    }

    [Theory]
    [InlineData("=HYPERLINK(\"x\")")]
    [InlineData("tea, \"milk\"; café")]
    [InlineData("'-'")]
    public void Labels_stay_text_and_come_back_unchanged(string label)
    {
        using (var writer = new RecordingWriter(_folder["own.csv"]))
            Array.ForEach(Walk, sample => writer.Write(sample, label, "@me"));
        LoggedSample[] rows = Read(File.ReadAllBytes(_folder["own.csv"]));
        AssertIsTheWalk(rows);
        Assert.Equal([(label, "@me")], rows.Select(row => (row.Label, row.Subject)).Distinct());
        Assert.DoesNotMatch(",\"?[=@]", File.ReadAllText(_folder["own.csv"]));
    }

    [Fact]
    public void A_writer_that_is_never_closed_has_lost_under_a_second()
    {
        using var writer = new RecordingWriter(_folder["open.csv"]);
        Array.ForEach(Walk, sample => writer.Write(sample, "walking", "owner"));
        Assert.InRange(ImuLog.Open(_folder["open.csv"], new()).Single().Samples().Count(), Walk.Length - 60, Walk.Length);
    }

    [Theory]
    [InlineData("phyphox", 0, "joined by time")]
    [InlineData("phyphox-semicolon-mismatched", 2, "35 s and 3 s")]
    [InlineData("phyphox-gravity-removed.csv", 2, "Acceleration with g")]
    [InlineData("physics-toolbox-gravity-removed.csv", 2, "gravity is missing")]
    [InlineData("sensor-logger-ios", 0, "iOS")]
    [InlineData("edge-impulse.json", 0, "62.5 Hz, no gyroscope")]
    [InlineData("mpu6050-fall-no-time.csv", 2, "--rate")]
    [InlineData("mpu6050-fall-no-time.csv --rate 20", 0, "clips at 2 g")]
    [InlineData("mpu6050-fall-no-time.csv --rate 10", 0, "m/s²")]
    [InlineData("mpu6050-raw-counts.csv", 0, "16,384 counts")]
    [InlineData("bno055-too-slow.csv", 2, "4.7 Hz is too slow")]
    public async Task Real_peoples_files_give_their_outcomes(string arguments, int code, string mention)
    {
        string[] words = arguments.Split(' ');
        Outcome outcome = await Cli.Daemon(["classify", "--json", Needs.Data($"recordings/{words[0]}"), .. words[1..]]);
        Assert.Equal((code, code == 0), (outcome.Code, outcome.OfType("window").Length > 0));
        Assert.Contains(mention, outcome.Log);
    }

    private static void AssertIsTheWalk(LoggedSample[] rows)
    {
        Assert.Equal(Walk.Length, rows.Length);
        Assert.All(Walk.Zip(rows, (expected, row) => (expected, actual: row.Sample)), pair => Assert.True(
            Math.Abs(pair.expected.Time - pair.actual.Time) < 1e-5 && Vector3.Distance(pair.expected.Acceleration, pair.actual.Acceleration) < 2e-4 && Vector3.Distance(pair.expected.Rotation, pair.actual.Rotation) < 0.02,
            pair.ToString()));
    }

    private LoggedSample[] Read(byte[] file, RecordingOptions? options = null) => [.. ImuLog.Open(_folder.Write("recording.csv", file), options ?? new()).SelectMany(log => log.Samples())];

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static string Axes(Vector3 vector) => $"{vector.X},{vector.Y},{vector.Z}";

    private static string Rows(string header, Func<ImuSample, string> row) => $"{header}\n{string.Join('\n', Walk.Select(row))}";

    private static string SensorLogger(Func<ImuSample, Vector3> value) => Rows("time,seconds_elapsed,z,y,x", s => $"{(long)(s.Time * 1e9)},{s.Time + 0.5},{value(s).Z},{value(s).Y},{value(s).X}");

    private static byte[] Zip(params (string Name, string Text)[] files)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, string text) in files)
            {
                using Stream entry = zip.CreateEntry(name).Open();
                entry.Write(Utf8(text));
            }
        }

        return bytes.ToArray();
    }
}

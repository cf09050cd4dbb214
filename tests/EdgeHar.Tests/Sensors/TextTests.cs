using System.Globalization;
using System.Text;
using CsCheck;
using EdgeHar.Sensors.Recordings;

namespace EdgeHar.Tests.Sensors;

/// <summary>The quick ways through lines and numbers, against the framework's own.</summary>
public class TextTests
{
    private static readonly Gen<string> AnyNumber =
        from sign in Gen.Bool.Select(negative => negative ? "-" : "")
        from whole in Gen.String[Gen.Char["0123456789"], 1, 11]
        from fraction in Gen.String[Gen.Char["0123456789"], 0, 11]
        from exponent in Gen.OneOf(Gen.Const(""), Gen.Int[-30, 30].Select(power => $"E{power}"), Gen.Const("e+02"))
        select $"{sign}{whole}{(fraction == "" ? "" : ".")}{fraction}{exponent}";

    [Fact]
    public void Numbers_are_read_to_the_same_bits_as_by_the_framework() => AnyNumber.Check(cases: 20_000, text =>
    {
        long expected = BitConverter.DoubleToInt64Bits(double.Parse(text, CultureInfo.InvariantCulture));
        Assert.Equal(expected, BitConverter.DoubleToInt64Bits(NumberText.Parse(text, '.')));
        Assert.Equal(expected, BitConverter.DoubleToInt64Bits(NumberText.Parse(text.Replace('.', ','), ',')));
    });

    [Fact]
    public void The_quick_parser_takes_nothing_that_is_not_a_number() =>
        Gen.String[Gen.Char["019.-+eE"], 0, 6].Check(cases: 20_000, text =>
        {
            if (PlainNumber.TryParse(text, '.', out double value))
                Assert.Equal(double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture), value);
        });

    [Fact]
    public void Lines_end_at_the_same_places_wherever_the_blocks_do() =>
        Gen.String[Gen.Char["a,\r\n"], 4000, 9000].Check(cases: 60, text =>
        {
            using var expected = new StringReader(text);
            using var lines = new LineReader(new SourceFile("a", () => new MemoryStream(Encoding.UTF8.GetBytes(text))));
            while (lines.MoveNext())
                Assert.Equal(expected.ReadLine(), lines.Line.ToString());
            Assert.Null(expected.ReadLine());
        });
}

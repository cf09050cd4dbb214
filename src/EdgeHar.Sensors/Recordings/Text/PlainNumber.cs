using System.Runtime.CompilerServices;

namespace EdgeHar.Sensors.Recordings;

/// <summary>
/// Reads the numbers that fill nearly every recording, such as -12.345 and 9.81E-1, in one pass. A double holds both
/// their digits and their power of ten exactly, so one multiplication or division rounds as a full parser does.
/// </summary>
internal static class PlainNumber
{
    /// <summary>Any fifteen digits are below 2⁵³.</summary>
    private const int MostDigits = 15;

    private const int MostExponentDigits = 3;

    private static readonly double[] ExactPowersOfTen =
    [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
        1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    ];

    /// <summary>False for any other text, whether it is a number or not.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, char decimalMark, out double value)
    {
        value = 0;
        bool negative = text is ['-', ..];
        int at = negative ? 1 : 0;
        long significand = 0;
        int digits = ReadDigits(text, ref at, ref significand);
        int exponent = 0;
        if (at < text.Length && text[at] == decimalMark)
        {
            at++;
            int decimals = ReadDigits(text, ref at, ref significand);
            digits += decimals;
            exponent = -decimals;
        }

        if (at < text.Length)
        {
            if (ExponentIn(text[at..]) is not { } written)
                return false;
            exponent += written;
        }

        if (digits is 0 or > MostDigits || Math.Abs(exponent) >= ExactPowersOfTen.Length)
            return false;

        double size = exponent < 0
            ? significand / ExactPowersOfTen[-exponent]
            : significand * ExactPowersOfTen[exponent];
        value = negative ? -size : size;
        return true;
    }

    /// <summary>Null unless all of the text is one, such as E-3.</summary>
    private static int? ExponentIn(ReadOnlySpan<char> text)
    {
        if (text is not ['e' or 'E', var sign, ..])
            return null;

        int at = sign is '-' or '+' ? 2 : 1;
        long size = 0;
        if (ReadDigits(text, ref at, ref size) is 0 or > MostExponentDigits || at < text.Length)
            return null;
        return (int)(sign == '-' ? -size : size);
    }

    /// <summary>Appends a run of digits to a number, and returns how many there were.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadDigits(ReadOnlySpan<char> text, ref int at, ref long number)
    {
        int start = at;
        for (; (uint)at < (uint)text.Length && char.IsAsciiDigit(text[at]); at++)
            number = (10 * number) + (text[at] - '0');
        return at - start;
    }
}

using System.Numerics;

namespace EdgeHar.Daemon.Common.Configuration;

/// <summary>One setting, and the kinds that there are.</summary>
/// <param name="Name">Its public name.</param>
/// <param name="Expected">What a value must be, in words.</param>
/// <param name="Apply">Returns the changed settings, or null for a value that is not as expected.</param>
internal sealed record Setting(string Name, string Expected, Func<Settings, string, Settings?> Apply)
{
    private const int LowestPin = 4;
    private const int HighestPin = 27;

    /// <summary>Whether a value, even a refused one, must stay out of messages.</summary>
    public bool IsSecret { get; init; }

    /// <summary>What a service does about a value that is refused.</summary>
    public Fallback Fallback { get; private init; } = Fallback.Ignore;

    public FlagOf Commands { get; private init; }

    /// <summary>For its flag's help and the manual, without a full stop.</summary>
    public string Meaning { get; private init; } = "";

    /// <summary>The text that changes nothing, or null for a setting that is off until it is given.</summary>
    public string? Default { get; private init; }

    public string Flag => $"--{Name.Replace('_', '-')}";

    public Setting Means(string meaning, string? usually = null) => this with { Meaning = meaning, Default = usually };

    public Setting Otherwise(Fallback fallback) => this with { Fallback = fallback };

    public Setting AsFlag(FlagOf commands) => this with { Commands = commands };

    /// <summary>Empty text unsets it.</summary>
    public static Setting Text(string name, Func<Settings, string?, Settings> set) =>
        new(name, "text without control characters", (settings, text) => text switch
        {
            "" => set(settings, null),
            _ when text.Any(char.IsControl) => null,
            _ => set(settings, text),
        });

    public static Setting SecretText(string name, int longest, Func<Settings, string?, Settings> set)
    {
        Setting any = Text(name, set);
        string expected = $"{any.Expected}, of up to {longest} characters";
        return new(name, expected, (settings, text) => text.Length <= longest ? any.Apply(settings, text) : null) { IsSecret = true };
    }

    /// <summary>A value that <paramref name="parse"/> refuses by returning null.</summary>
    public static Setting Parsed<T>(
        string name, string expected, Func<string, T?> parse, Func<Settings, T, Settings> set)
        where T : struct =>
        new(name, expected, (settings, text) => parse(text) is { } value ? set(settings, value) : null);

    /// <summary>A value that <c>none</c>, <c>off</c> or empty text unsets.</summary>
    public static Setting OrNone<T>(
        string name, string expected, Func<string, T?> parse, Func<Settings, T?, Settings> set) =>
        Unsettable(name, expected, ["", "none", "off"], parse, set);

    /// <summary>A value that <c>auto</c> leaves to be found.</summary>
    public static Setting OrAuto<T>(
        string name, string expected, Func<string, T?> parse, Func<Settings, T?, Settings> set) =>
        Unsettable(name, expected, ["auto"], parse, set);

    public static Setting Number<T>(string name, T lowest, T highest, Func<Settings, T, Settings> set)
        where T : struct, INumber<T> =>
        Parsed(name, $"a number from {lowest} to {highest}", text => Flags.ParseNumber(text, lowest, highest), set);

    /// <summary>A number for which 0, <c>off</c> and <c>none</c> mean the same.</summary>
    public static Setting NumberOrOff<T>(string name, T highest, Func<Settings, T, Settings> set)
        where T : struct, INumber<T> => Unsettable(
            name,
            $"a number from 0 to {highest}, or off",
            ["none", "off"],
            text => Flags.ParseNumber(text, T.Zero, highest),
            (settings, number) => set(settings, number ?? T.Zero));

    public static Setting Choice<T>(string name, string expected, Func<Settings, T, Settings> set)
        where T : struct, Enum => Parsed(name, expected, SettingValues.Member<T>, set);

    public static Setting Pin(string name, Func<Settings, int?, Settings> set) => OrNone(
        name,
        $"a GPIO number from {LowestPin} to {HighestPin}, or none",
        text => Flags.ParseNumber(text, LowestPin, HighestPin),
        set);

    public static Setting SecretAddress(string name, Func<Settings, Uri?, Settings> set)
    {
        const string Expected = "https://HOST/PATH or http://HOST/PATH, or none";
        return OrNone(name, Expected, SettingValues.WebAddress, set) with { IsSecret = true };
    }

    private static Setting Unsettable<T>(
        string name, string expected, string[] unsetBy, Func<string, T?> parse, Func<Settings, T?, Settings> set)
    {
        return new Setting(name, expected, Apply);

        Settings? Apply(Settings settings, string text)
        {
            if (unsetBy.Contains(text.ToLowerInvariant()))
                return set(settings, default);
            return parse(text) is { } value ? set(settings, value) : null;
        }
    }
}

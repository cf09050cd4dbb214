namespace EdgeHar.Daemon.Common.Configuration;

/// <summary>The text of a settings file. A change to one setting leaves every comment and every other line as it was.</summary>
internal sealed record SettingsText(string Path, string Text)
{
    public IEnumerable<Assignment> Assignments => SettingsFile.Parse(Path, Text, warn: null);

    /// <summary>The value as it is written, or null if the setting is not.</summary>
    public string? this[string name] => Assignments.LastOrDefault(line => line.Name == name)?.Value;

    public static SettingsText Read(string path) => new(path, SmallFile.Read("--config", path));

    /// <summary>Changes the setting's line. A new one goes under the comment that shows it, or else at the end.</summary>
    /// <exception cref="SettingsException">The value cannot be written so that it is read back.</exception>
    public SettingsText With(string name, string value)
    {
        if (this[name] == value)
            return this;

        List<string> lines = [.. Text.ReplaceLineEndings("\n").Split('\n')];
        if (lines[^1] == "")
            lines.RemoveAt(lines.Count - 1);

        int old = lines.FindLastIndex(line => Sets(line, name));
        int example = lines.FindLastIndex(line => Sets(line.TrimStart().TrimStart('#', ';'), name));
        if (old >= 0)
            lines[old] = LineFor(name, value, SettingsFile.CommentOn(lines[old]));
        else
            lines.Insert(example >= 0 ? example + 1 : lines.Count, LineFor(name, value, comment: ""));

        string ending = Text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n";
        return this with { Text = string.Join(ending, lines) + ending };
    }

    /// <summary>The settings that this text gives another effect than <paramref name="started"/> did, but for those of a reload.</summary>
    public IEnumerable<string> WaitingForRestart(SettingsText started)
    {
        var defaults = new Settings();
        return SettingTable.All
            .Where(setting => setting.Name != "model" && this[setting.Name] != started[setting.Name])
            .Where(setting => Effect(setting, this) != Effect(setting, started))
            .Select(setting => setting.Name);

        Settings? Effect(Setting setting, SettingsText text) => text[setting.Name] is { } value ? setting.Apply(defaults, value) : defaults;
    }

    private static Assignment? Parse(string line) => SettingsFile.Parse("", line, warn: null).FirstOrDefault();

    private static bool Sets(string line, string name) => Parse(line) is { Value: not null } assignment && assignment.Name == name;

    /// <summary>The value is bare if it can be, and otherwise in the first kind of quotes that it does not hold.</summary>
    private static string LineFor(string name, string value, string comment)
    {
        string[] spellings = [value, $"\"{value}\"", $"'{value}'", $"“{value}”"];
        return spellings.Select(spelling => $"{name} = {spelling}  {comment}".TrimEnd()).FirstOrDefault(line => Parse(line)?.Value == value)
            ?? throw new SettingsException($"{name} cannot hold both a # and every kind of quote. Leave one of them out.");
    }
}

using System.Text;
using System.Text.RegularExpressions;
using EdgeHar.Daemon.Common.Configuration;

namespace EdgeHar.Tests.Upkeep;

public sealed class ManualTests
{
    private static readonly string[] Folders = ["", "docs", "models", "research"];

    private static string[] Pages => [.. Folders.SelectMany(folder => Directory.GetFiles(Needs.InRepository(folder), "*.md"))];

    [Fact]
    public void Every_link_resolves()
    {
        var links = Pages.SelectMany(page => new ManualPage(page).Links.Select(link => (Page: page, Link: link))).ToList();
        Assert.NotEmpty(links);
        Assert.Equal("", string.Join('\n', links.Where(each => !Resolves(each.Page, each.Link))));
    }

    [Fact]
    public void The_index_lists_every_page()
    {
        string[] listed = [.. new ManualPage("docs/README.md").Links, "README.md"];
        Assert.Empty(Directory.GetFiles(Needs.InRepository("docs"), "*.md").Select(Path.GetFileName).Except(listed));
    }

    [Fact]
    public void The_settings_tables_are_those_of_the_code()
    {
        string path = Needs.InRepository("docs/settings.md");
        string page = File.ReadAllText(path);
        string fresh = Regex.Replace(page, "(?s)(?<=says how. -->\n).*(?=<!-- End)", _ => Tables());
        if (Environment.GetEnvironmentVariable("EDGEHAR_TEST_REWRITE") == "1")
            File.WriteAllText(path, page = fresh);

        Assert.Contains(Tables(), page);
        Assert.Equal(fresh, page);
    }

    [Fact]
    public void Each_setting_has_a_meaning_and_its_stated_default_changes_nothing() => Assert.All(SettingTable.All, setting =>
    {
        var defaults = new Settings();
        Assert.NotEmpty(setting.Meaning);
        Assert.Equal(defaults with { Models = null }, setting.Apply(defaults, setting.Default ?? Unset(setting)) with { Models = null });

        static string Unset(Setting setting) => setting.Name == "device_id" ? new Settings().DeviceId : "";
    });

    [Fact]
    public void Every_example_of_settings_is_accepted()
    {
        Assignment[] lines = [.. Pages.SelectMany(page => Regex.Matches(File.ReadAllText(page), @"(?s)```ini\n(?!\[)(.*?)```")
            .SelectMany(block => SettingsFile.Parse(page, block.Groups[1].Value, warn: Assert.Fail)))];
        Assert.NotEmpty(lines);
        Assert.All(lines, line => Assert.NotNull(SettingTable.Find(line.Name)?.Apply(new Settings(), line.Value)));
    }

    private static bool Resolves(string page, string link)
    {
        string[] parts = link.Split('#');
        string target = parts[0] == "" ? page : Path.Combine(Path.GetDirectoryName(page), parts[0]);
        return Path.Exists(target) && (parts.Length == 1 || new ManualPage(target).Anchors.Contains(parts[1]));
    }

    private static string Tables()
    {
        var text = new StringBuilder();
        foreach ((string title, Setting[] rows) in SettingTable.Sections)
        {
            text.Append($"\n## {title}\n\n| Setting | Default | Means | Its value is |\n|---|---|---|---|\n");
            foreach (Setting row in rows)
            {
                string usual = row.Default is null ? "Not set" : $"`{row.Default}`";
                string value = Regex.Replace(row.Expected, @"\b\w+://[\w:/]*[\w/]", "`$0`")
                    .Replace("text without control characters", "text");
                text.Append($"| `{row.Name}` | {usual} | {row.Meaning} | {value} |\n");
            }
        }

        return $"{text}\n";
    }
}

using System.Text.RegularExpressions;

namespace EdgeHar.Tests.Support;

/// <summary>A Markdown file of the repository.</summary>
internal sealed class ManualPage(string path)
{
    private readonly string _text = File.ReadAllText(Needs.InRepository(path));

    /// <summary>The names that GitHub gives its headings.</summary>
    public IEnumerable<string> Anchors => Regex.Matches(Prose, "(?m)^#+ (.+)$")
        .Select(heading => Regex.Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));

    /// <summary>Those of its links and pictures that stay inside the repository.</summary>
    public IEnumerable<string> Links =>
        Regex.Matches(Prose, @"\]\(([^)\s]+)\)").Select(link => link.Groups[1].Value).Where(target => !target.Contains("://"));

    private string Prose => Regex.Replace(_text, "(?s)```.*?```", "");

    /// <summary>Its shell commands as a script: all, or those under one heading.</summary>
    public string Commands(string? heading = null)
    {
        string part = heading is null ? _text : Regex.Match(_text, $@"(?ms)^## {Regex.Escape(heading)}$.*?(?=^## |\z)").Value;
        string script = string.Concat(Regex.Matches(part, "(?s)```sh\n(.*?)```").Select(block => block.Groups[1].Value));
        Assert.NotEmpty(script);
        return script;
    }
}

using EdgeHar.Daemon.Commands.Control;

namespace EdgeHar.Daemon.Commands.Setup;

/// <summary>The settings as setup's flags and answers change them. Nothing reaches the disk before <see cref="Save"/>.</summary>
internal sealed class Answers
{
    private readonly ManagedService _service;
    private readonly Prompts _prompts;
    private readonly HashSet<string> _flagged = [];
    private SettingsText _text;
    private (string Path, string Text)? _secret;

    public Answers(ManagedService service, IEnumerable<Assignment> flags, Prompts prompts)
    {
        (_service, _prompts) = (service, prompts);
        _text = Original = service.Text ?? new SettingsText(service.File!, "");
        if (SmallFile.IsGarbled(_text.Text))
            throw new SettingsException($"{_text.Path} {SmallFile.NotUtf8}");

        // A bad line would otherwise be found only after all the questions.
        RefuseFaults();
        foreach (Assignment flag in flags)
        {
            string value = flag.Value!.Trim();
            if (Refusal(flag.Name, value) is { } reason)
                throw new SettingsException($"{flag.Where}: {reason}");

            Set(flag.Name, flag.Name == "state_dir" && value != "" ? Path.GetFullPath(value) : value);
            _flagged.Add(flag.Name);
        }
    }

    public SettingsText Original { get; }

    /// <summary>What the answers so far come to.</summary>
    public Settings Settings => _service.SettingsOf(_text);

    public string? this[string name] => _text[name];

    public bool IsFlagged(string name) => _flagged.Contains(name);

    public void Set(string name, string value) => _text = _text.With(name, value);

    /// <summary>Asks for a setting that no flag gave. It offers what is set now, or else <paramref name="usual"/> or the default.</summary>
    public void Ask(string name, string question, string? usual = null)
    {
        if (IsFlagged(name))
            return;

        string? standard = SettingTable.Find(name)!.Default;
        string answer = _prompts.Ask(question, this[name] ?? usual ?? standard ?? "", text => Refusal(name, text));
        bool changesNothing = this[name] is null && (standard is null ? answer is "" or "none" : answer == standard);
        if (!changesNothing)
            Set(name, answer);
    }

    /// <summary>Keeps a secret in a file beside the settings, where the service can read it, and names that file.</summary>
    public void SetSecret(string name, string fileName, string secret)
    {
        string stem = Path.GetFileNameWithoutExtension(_text.Path);
        string path = Path.Combine(Path.GetDirectoryName(_text.Path)!, stem == "edgehar" ? fileName : $"{stem}-{fileName}");
        _secret = (path, secret);
        Set(name, path);
    }

    public void Save()
    {
        RefuseFaults();
        if (_secret is var (path, secret))
            _service.Writer.Write(path, $"{secret}\n");
        _service.Writer.Write(_text.Path, _text.Text);
    }

    private static string? Refusal(string name, string value)
    {
        Setting setting = SettingTable.Find(name)!;
        bool isGood = !SmallFile.IsGarbled(value) && setting.Apply(new Settings(), value) is not null;
        return isGood ? null : $"That must be {setting.Expected}.";
    }

    private void RefuseFaults()
    {
        if (_service.Sources.Gather(_text.Assignments).Faults is [var fault, ..])
            throw new SettingsException($"{fault.Message} The settings are unchanged.");
    }
}

namespace EdgeHar.Daemon.Commands.Setup;

/// <summary>Asks questions. Once the input has ended, each takes its usual answer, so a script is never left waiting.</summary>
/// <param name="output">Gets the questions, and all that is said between them.</param>
/// <param name="input">Gives the answers.</param>
/// <param name="isTerminal">Whether a person types them at the console.</param>
internal sealed class Prompts(TextWriter output, TextReader input, bool isTerminal)
{
    /// <summary>Whether nobody is there to give a better answer.</summary>
    public bool HasEnded { get; private set; }

    public bool IsTerminal => isTerminal;

    public TextWriter Output => output;

    public void Say(params IEnumerable<object> lines)
    {
        foreach (object line in lines)
            output.WriteLine(line);
    }

    public string Ask(string question, string usual = "") =>
        Read(usual == "" ? $"{question} " : $"{question} [{usual}] ", input.ReadLine).Trim() is { Length: > 0 } answer ? answer : usual;

    /// <summary>Asks until <paramref name="refuse"/> has no reason to give.</summary>
    public string Ask(string question, string usual, Func<string, string?> refuse)
    {
        while (true)
        {
            string answer = Ask(question, usual);
            if (refuse(answer) is not { } reason)
                return answer;
            if (HasEnded)
                throw new SettingsException(reason);
            Say(reason);
        }
    }

    public bool Confirm(string question, bool usual)
    {
        string answer = Ask(question, usual ? "yes" : "no", text => Truth(text) is null ? "Answer yes or no." : null);
        return Truth(answer) == true;

        static bool? Truth(string text) => text is "y" or "Y" ? true : text is "n" or "N" ? false : SettingValues.Truth(text);
    }

    /// <summary>For what must not be done on nobody's word. Enter means yes, and no answer means no.</summary>
    public bool Consents(string question) => Confirm(question, usual: true) && !HasEnded;

    public string AskSecret(string question) => Read($"{question} ", isTerminal ? ReadUnseen : input.ReadLine);

    private static string ReadUnseen()
    {
        var typed = new StringBuilder();
        for (ConsoleKeyInfo key; (key = Console.ReadKey(intercept: true)).Key != ConsoleKey.Enter;)
        {
            if (key.Key == ConsoleKey.Backspace)
                typed.Length = Math.Max(0, typed.Length - 1);
            else if (!char.IsControl(key.KeyChar))
                typed.Append(key.KeyChar);
        }

        Console.WriteLine();
        return typed.ToString();
    }

    private string Read(string prompt, Func<string?> readLine)
    {
        output.Write(prompt);
        string? line = HasEnded ? null : readLine();
        HasEnded = line is null;
        if (HasEnded || !isTerminal)
            output.WriteLine(HasEnded ? "(no answer)" : "");
        return line ?? "";
    }
}

using System.Diagnostics;
using System.Text.RegularExpressions;

namespace EdgeHar.Tests.EndToEnd;

/// <summary>Boots the virtual Pi once, on first use, and keeps what each step of its script printed.</summary>
internal static partial class VirtualPi
{
    private const string MostSeconds = "1800";

    private static readonly Lazy<Task<string>> Transcript = new(BootAsync);

    public static string Script => Needs.InRepository("tests/EdgeHar.Tests/EndToEnd/virtual-pi.sh");

    public static IEnumerable<string> Steps =>
        StepFunction().Matches(File.ReadAllText(Script)).Select(match => match.Groups[1].Value);

    public static void Boot() => _ = Transcript.Value;

    /// <summary>What a step printed, up to its verdict; or everything, if it never ended.</summary>
    public static async Task<string> OutputOf(string step)
    {
        string transcript = await Transcript.Value;
        Match section = Regex.Match(transcript, $"(?ms)^BEGIN {step}$.*?^(PASS|FAIL) {step}$");
        return section.Success ? section.Value : transcript;
    }

    [GeneratedRegex(@"^step_(\w+)\(\)", RegexOptions.Multiline)]
    private static partial Regex StepFunction();

    /// <summary>The runner ends the machine itself when its time is up.</summary>
    private static async Task<string> BootAsync()
    {
        using var folder = new TempFolder();
        File.Copy(Needs.Package("amd64"), folder["new.deb"]);
        File.Copy(Needs.OldPackage(), folder["old.deb"]);
        var start = new ProcessStartInfo(Needs.VirtualPi(), [Script, folder["new.deb"], folder["old.deb"]])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["PI_VM_SECONDS"] = MostSeconds },
        };

        using Process runner = Process.Start(start);
        Task<string> output = runner.StandardOutput.ReadToEndAsync();
        Task<string> errors = runner.StandardError.ReadToEndAsync();
        await runner.WaitForExitAsync();
        return await output + await errors;
    }
}

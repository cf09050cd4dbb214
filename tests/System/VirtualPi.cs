using System.Diagnostics;
using System.Text.RegularExpressions;
using EdgeHar.Runtime.Monitoring;
using EdgeHar.Sensors.Emulation;

namespace EdgeHar.Tests.EndToEnd;

/// <summary>Deals the steps of a script to virtual Pis, boots each once, and keeps what each step printed.</summary>
internal static partial class VirtualPi
{
    private const string MostSeconds = "1800";

    /// <summary>Such a step has a machine to itself, after the others. It gets any backup that the last one printed.</summary>
    private const string Alone = "on_a_new_card";

    private static readonly Lazy<Task<Dictionary<string, string>>> Transcripts = new(BootAllAsync);

    public static string Script => Needs.InRepository("tests/System/virtual-pi.sh");

    public static IEnumerable<string> Steps =>
        StepFunction().Matches(File.ReadAllText(Script)).Select(match => match.Groups[1].Value);

    /// <summary>What a step printed, up to its verdict; or everything, if it never ended.</summary>
    public static async Task<string> OutputOf(string step)
    {
        string transcript = (await Transcripts.Value)[step];
        Match section = Regex.Match(transcript, $"(?ms)^BEGIN {step}$.*?^(PASS|FAIL) {step}$");
        return section.Success ? section.Value : transcript;
    }

    [GeneratedRegex(@"^step_(\w+)\(\)", RegexOptions.Multiline)]
    private static partial Regex StepFunction();

    private static async Task<Dictionary<string, string>> BootAllAsync()
    {
        using var files = new TempFolder();
        GatherFiles(files);
        ILookup<bool, string> byIsAlone = Steps.ToLookup(step => step.StartsWith(Alone, StringComparison.Ordinal));
        Dictionary<string, string> transcripts = [];

        // The first step installs the package, so both machines need it. They take the others in turn.
        string[][] shares = [.. Enumerable.Range(0, 2).Select(machine =>
            byIsAlone[false].Where((_, index) => index == 0 || index % 2 == machine).ToArray())];
        foreach ((string[] share, string transcript) in shares.Zip(await Task.WhenAll(shares.Select(share => BootAsync(share, files)))))
            Array.ForEach(share, step => transcripts[step] = transcript);

        foreach (string step in byIsAlone[true])
        {
            transcripts[step] = await BootAsync([step], files);
            if (Regex.Match(transcripts[step], @"(?m)^BACKUP (\S+)$") is { Success: true } backup)
                files.Write("edgehar-backup.zip", Convert.FromBase64String(backup.Groups[1].Value));
        }

        return transcripts;
    }

    private static void GatherFiles(TempFolder files)
    {
        string package = Needs.Package("amd64");
        File.Copy(package, files["new.deb"]);
        File.Copy(Path.Combine(Path.GetDirectoryName(package), "SHA256SUMS"), files["SHA256SUMS"]);
        foreach (string release in (string[])["0.1.0", "0.2.0"])
            File.Copy(Needs.Package("amd64", release), files[$"{release}.deb"]);
        File.Copy(Needs.Program("ntfy"), files["ntfy"]);
        File.Copy("/usr/share/zoneinfo/Europe/Paris", files["Paris"]);
        Teach(files["mine.ehar"]);

        // The manual's own commands. The machine is a PC, so it takes the other package.
        var upkeep = new ManualPage("docs/upkeep.md");
        files.Write("tutorial.sh", new ManualPage("docs/tutorial.md").Commands().Replace("arm64", "amd64"));
        files.Write("deploy-a-model.sh", new ManualPage("docs/own-data.md").Commands("3. Deploy"));
        files.Write("add-a-wearer.sh", new ManualPage("docs/wearing.md").Commands("Several wearers on one Pi"));
        files.Write("troubleshoot.sh", new ManualPage("docs/troubleshooting.md").Commands());
        files.Write("ring.sh", upkeep.Commands("Ring the phones"));
        files.Write("backup.sh", upkeep.Commands("Make a backup"));
        files.Write("restore.sh", upkeep.Commands("Move to a new card"));
    }

    private static void Teach(string model)
    {
        using var recordings = new TempFolder();
        recordings.Write("rocking.csv", Synthetic.Csv(Synthetic.Rocking(40)));
        recordings.Write("standing.csv", Synthetic.Csv((Act.Standing, 40)));
        string shipped = ModelSet.Shipped("activity.ehar");
        TrainerProgram.Run("train", "--data", $"csv:{recordings.Path}", "--from", shipped, "-o", model).Succeeded();
    }

    /// <summary>The runner ends the machine itself when its time is up.</summary>
    private static async Task<string> BootAsync(string[] steps, TempFolder files)
    {
        using var own = new TempFolder();
        string[] arguments = [Script, own.Write("steps", string.Join('\n', steps)), .. Directory.GetFiles(files.Path)];
        var start = new ProcessStartInfo(Needs.VirtualPi(), arguments)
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

using System.Text.Json.Nodes;
using EdgeHar.Daemon.Commands;
using EdgeHar.Trainer.Commands;

namespace EdgeHar.Tests.Support;

internal sealed record Outcome(int Code, string Output, string Log)
{
    public JsonNode[] Json => [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line))];

    public JsonNode[] OfType(string type) => [.. Json.Where(line => (string)line["type"] == type)];

    public Outcome Succeeded()
    {
        Assert.True(Code == 0, $"Exit code {Code}: {Log}{Output}");
        return this;
    }

    public void Refused(params string[] mentions)
    {
        Assert.True(Code == 2, $"Exit code {Code}: {Log}{Output}");
        Assert.DoesNotContain("   at ", Log);
        Assert.All(mentions, mention => Assert.Contains(mention, Log));
    }
}

/// <summary>Both programs' command lines, run in this process.</summary>
internal static class Cli
{
    public static async Task<Outcome> Daemon(params string[] arguments)
    {
        using StringWriter output = new(), log = new();
        int code = await Task.Run(() => DaemonCli.RunAsync(arguments, new Terminal(TextWriter.Synchronized(output), TextWriter.Synchronized(log), () => TextReader.Null))).WaitAsync(Eventually.Deadline);
        return new Outcome(code, output.ToString(), log.ToString());
    }

    public static Outcome Trainer(params string[] arguments)
    {
        using StringWriter output = new(), log = new();
        return new Outcome(TrainerCli.Run(arguments, output, log), output.ToString(), log.ToString());
    }
}

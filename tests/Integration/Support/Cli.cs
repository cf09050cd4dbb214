using EdgeHar.Daemon.Commands;

namespace EdgeHar.Tests.Support;

/// <summary>The daemon's command line, run in this process.</summary>
internal static class Cli
{
    public static Task<Outcome> Daemon(params string[] arguments) => Typing("", arguments);

    public static async Task<Outcome> Typing(string input, params string[] arguments)
    {
        using var output = new StringWriter();
        using var log = new StringWriter();
        var terminal = new Terminal(
            TextWriter.Synchronized(output),
            TextWriter.Synchronized(log),
            Input: () => new StringReader(input))
        {
            IsInteractive = false,
        };
        Task<int> running = Task.Run(() => DaemonCli.RunAsync(arguments, terminal));
        int code = await running.WaitAsync(Eventually.Deadline);
        return new Outcome(code, output.ToString(), log.ToString());
    }
}

using System.CommandLine;
using EdgeHar.Recordings;
using EdgeHar.Runtime;

namespace EdgeHar.Daemon.Commands;

/// <summary>The command line of <c>edgehar</c>, and its exit codes.</summary>
internal static class DaemonCli
{
    public const int Failure = 1;
    public const int BadInput = 2;

    public static async Task<int> RunAsync(
        string[] arguments, Terminal terminal, CancellationToken cancellation = default)
    {
        ParseResult parsed = Commands(terminal).Parse(arguments is [] ? ["--help"] : arguments);
        if (parsed.Errors.Count > 0)
        {
            string errors = string.Join(' ', parsed.Errors.Select(error => error.Message));
            return Fail(terminal, $"{errors} See edgehar --help.", BadInput);
        }

        try
        {
            return await parsed.InvokeAsync(Invocation(terminal), cancellation);
        }
        catch (Exception error) when (IsBadInput(error))
        {
            return Fail(terminal, error.Message, BadInput);
        }
        catch (IOException error)
        {
            return Fail(terminal, error.Message, Failure);
        }
    }

    public static bool IsBadInput(Exception error) =>
        error is SettingsException
            or ModelException
            or RecordingException
            or FileNotFoundException
            or DirectoryNotFoundException
            or UnauthorizedAccessException;

    public static int Fail(Terminal terminal, string message, int code)
    {
        terminal.Log.WriteLine($"edgehar: {message}");
        return code;
    }

    private static RootCommand Commands(Terminal terminal) =>
        new("Recognises activities and falls from a waist-worn IMU, and publishes them over MQTT.")
        {
            SetupCommand.Create(terminal),
            StatusCommand.Create(terminal),
            TestCommand.Create(terminal),
            DoctorCommand.Create(terminal),
            BackupCommands.Backup(terminal),
            BackupCommands.Restore(terminal),
            DemoCommand.Create(terminal),
            RunCommand.Create(terminal),
            WatchCommand.Create(terminal),
            ClassifyCommand.Create(terminal),
            BenchCommand.Create(terminal),
            RecordCommand.Create(terminal),
            EraseHistoryCommand.Create(terminal),
            SilenceCommand.Create(),
        };

    private static InvocationConfiguration Invocation(Terminal terminal) => new()
    {
        Output = terminal.Output,
        Error = terminal.Log,
        EnableDefaultExceptionHandler = false,

        // The commands that run until stopped handle signals themselves, and take the time that they need.
        ProcessTerminationTimeout = null,
    };
}

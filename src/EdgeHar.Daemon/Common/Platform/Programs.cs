using System.ComponentModel;
using System.Diagnostics;

namespace EdgeHar.Daemon.Common.Platform;

/// <summary>Runs the system's own tools, such as systemctl, without a shell.</summary>
internal static class Programs
{
    /// <summary>Returns what it printed.</summary>
    /// <exception cref="IOException">It is missing, or it failed.</exception>
    public static string Run(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        try
        {
            using Process process = Process.Start(start)!;
            Task<string> complaint = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0
                ? output
                : throw new IOException($"{program} {string.Join(' ', arguments)} failed: {complaint.Result.Trim()}");
        }
        catch (Win32Exception)
        {
            throw new IOException($"{program} cannot be run. Check that it is installed.");
        }
    }

    /// <summary>Returns null if it is missing, or fails.</summary>
    public static string? TryRun(string program, params string[] arguments)
    {
        try
        {
            return Run(program, arguments);
        }
        catch (IOException)
        {
            return null;
        }
    }
}

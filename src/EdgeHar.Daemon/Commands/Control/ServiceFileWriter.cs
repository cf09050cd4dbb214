using EdgeHar.Daemon.Common.Platform;

namespace EdgeHar.Daemon.Commands.Control;

/// <summary>Writes a service's files as root, so that the service can use them and no other account can.</summary>
/// <param name="isPackaged">Whether the Debian package's account runs the service. Otherwise the caller does.</param>
internal sealed class ServiceFileWriter(bool isPackaged)
{
    private const string Account = "edgehar";

    /// <summary>Replaces the settings, or a file that they name, in one step.</summary>
    public void Write(string path, Action<Stream> write)
    {
        string target = Path.Exists(path) ? new FileInfo(path).ResolveLinkTarget(returnFinalTarget: true)?.FullName ?? path : path;
        Files.Replace(target, file =>
        {
            write(file);
            file.Flush(flushToDisk: true);
            if (!isPackaged)
                return;

            Programs.Run("chgrp", Account, file.Name);
            Programs.Run("chmod", "640", file.Name);
        });
    }

    public void Write(string path, string text) => Write(path, file => file.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Hands the service what root has put into its state folder.</summary>
    public void HandOver(string folder)
    {
        if (isPackaged)
            Programs.Run("chown", "--recursive", $"{Account}:{Account}", folder);
    }
}

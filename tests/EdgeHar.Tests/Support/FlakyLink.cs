using System.Net;
using System.Net.Sockets;

namespace EdgeHar.Tests.Support;

/// <summary>A TCP relay on loopback whose connections can go silent without closing, as they do when Wi-Fi fades.</summary>
internal sealed class FlakyLink : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, Ports.Next());
    private readonly CancellationTokenSource _disposed = new();
    private volatile int _era;

    public FlakyLink(int target)
    {
        _listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
                _ = Relay(await _listener.AcceptTcpClientAsync(_disposed.Token), target, _era);
        });
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    /// <summary>The connections that are open now swallow everything from here on.</summary>
    public void GoSilent() => _era++;

    public void Dispose()
    {
        _disposed.Cancel();
        _listener.Dispose();
    }

    private async Task Relay(TcpClient device, int target, int era)
    {
        using (device)
        {
            using var broker = new TcpClient { NoDelay = device.NoDelay = true };
            await broker.ConnectAsync(IPAddress.Loopback, target);
            Task up = Pump(device.GetStream(), broker.GetStream()), down = Pump(broker.GetStream(), device.GetStream());
            await Task.WhenAny(up, down);
            if (era != _era)
                await up;
        }

        async Task Pump(Stream from, Stream to)
        {
            byte[] buffer = new byte[4096];
            for (int read; (read = await from.ReadAsync(buffer, _disposed.Token)) > 0;)
            {
                if (era == _era)
                    await to.WriteAsync(buffer.AsMemory(0, read), _disposed.Token);
            }
        }
    }
}

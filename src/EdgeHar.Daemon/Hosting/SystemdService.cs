using System.Globalization;
using EdgeHar.Daemon.Status;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Systemd;

namespace EdgeHar.Daemon.Hosting;

/// <summary>Tells systemd that the service is ready, and feeds its watchdog only while sampling and inference both still turn.</summary>
internal sealed class SystemdService(ISystemdNotifier notifier, DeviceStatus status, IHostApplicationLifetime lifetime) : BackgroundService
{
    private static readonly ServiceState Watchdog = new("WATCHDOG=1");

    public TimeSpan Interval { get; } = long.TryParse(Environment.GetEnvironmentVariable("WATCHDOG_USEC"), CultureInfo.InvariantCulture, out long timeout) && timeout >= 4000
        ? TimeSpan.FromMicroseconds(timeout / 4) : TimeSpan.FromSeconds(5);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (!notifier.IsEnabled)
            return;

        lifetime.ApplicationStarted.Register(() => notifier.Notify(ServiceState.Ready));
        lifetime.ApplicationStopping.Register(() => notifier.Notify(ServiceState.Stopping));
        using var timer = new PeriodicTimer(Interval);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            if (status.IsAlive)
                notifier.Notify(Watchdog);
        }
    }
}

using EdgeHar.Daemon.Common.Hosting;
using EdgeHar.Daemon.Device;
using EdgeHar.Daemon.Device.Sources;
using Serilog.Core;

namespace EdgeHar.Daemon.Commands.Setup;

/// <summary>The service in this process, for as long as setup's test lasts. It is for machines where no systemd unit runs it.</summary>
internal sealed class TrialService : IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly SensorSource _source;
    private readonly DeviceService _device;
    private readonly Task _running;

    public TrialService(SettingsSources sources)
    {
        var environment = new DeviceEnvironment();
        Settings settings = new ServiceSettings(sources, isUnattended: false, Logger.None).ForDevice(environment.Fallbacks);
        _source = SensorSource.Real(settings);
        _device = new DeviceService(settings, _source, environment, Logger.None);
        _running = Task.Run(() => _device.RunAsync(_stop.Token));
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running;
        _device.Dispose();
        _source.Dispose();
        _stop.Dispose();
    }
}

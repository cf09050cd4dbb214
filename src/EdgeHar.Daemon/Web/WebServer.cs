using System.Net;
using EdgeHar.Daemon.Configuration;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace EdgeHar.Daemon.Web;

/// <summary>Kestrel in a host of its own, so that a port in use costs the page and not the fall detection.</summary>
internal sealed class WebServer(Settings settings, WebApi api, ILogger log) : BackgroundService
{
    private readonly WebGuard _guard = new(settings.HttpTokenFile is { } file ? SettingsReader.ReadSecret("http_token_file", file) : null);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (settings.HttpPort == 0)
            return;

        var endpoint = new IPEndPoint(settings.HttpAddress, settings.HttpPort);
        for (bool reported = false; ; reported = true)
        {
            await using WebApplication app = Build(endpoint);
            try
            {
                await app.StartAsync(stoppingToken);
                log.Information("The live page is at http://{Endpoint}/", endpoint.ToString());
                await app.WaitForShutdownAsync(stoppingToken);
                return;
            }
            catch (Exception error) when (error is IOException or System.Net.Sockets.SocketException)
            {
                if (!reported)
                    log.Error("The live page cannot start, and will keep trying: {Reason} Change http_port or http_address.", error.Message);
                await Task.Delay(TimeSpan.FromSeconds(15), stoppingToken);
            }
        }
    }

    private WebApplication Build(IPEndPoint endpoint)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSingleton<IHostLifetime, StoppedByOwner>().Configure<HostOptions>(options => options.ShutdownTimeout = TimeSpan.FromSeconds(1));
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize, kestrel.Limits.MaxConcurrentConnections) = (false, 4096, 100);
            kestrel.Listen(endpoint);
        });

        WebApplication app = builder.Build();
        app.Run(context => _guard.Refusal(context) is (int status, string reason) ? WebApi.Text(context, status, reason) : api.HandleAsync(context));
        return app;
    }

    /// <summary>Leaves signals to the main host.</summary>
    private sealed class StoppedByOwner : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}

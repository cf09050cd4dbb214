using EdgeHar.Daemon.Common.Http;
using EdgeHar.Daemon.Device.Pipeline;
using Microsoft.AspNetCore.Http;

namespace EdgeHar.Daemon.Device.Outlets.Page;

/// <summary>The device's routes. The page polls for copies of the state, so however slow a browser is, nothing waits for it.</summary>
internal sealed class DeviceApi(
    LivePipeline pipeline,
    Func<Health> gatherHealth,
    Func<PageState> gatherPage,
    Func<ServiceStatus> gatherStatus,
    StateDirectory state,
    CommandRoute commands,
    HistoryRoutes history,
    StreamRoutes? stream)
{
    private static readonly string[] Assets =
        ["page.css", "charts.css", "page.js", "banner.js", "signal.js", "activity.js", "phone.js", "command.js", "elements.js"];

    private readonly ZipDownloads _downloads = new();

    public Task HandleAsync(HttpContext context) => context.Route() switch
    {
        ("GET", "/") => context.SendAssetAsync("index.html"),
        ("GET", ['/', .. var name]) when Assets.Contains(name) => context.SendAssetAsync(name),
        ("GET", "/api/state") => context.SendJsonAsync(gatherPage(), PageJson.Default.PageState),
        ("GET", "/api/status") => context.SendJsonAsync(gatherStatus(), PageJson.Default.ServiceStatus),
        ("GET", "/api/history.html") => history.SendWeekAsync(context),
        ("GET", "/api/history.csv") => history.SendCsvAsync(context),
        ("GET", "/api/recordings.zip") => _downloads.SendAsync(context, state.Recordings),
        ("GET", "/api/alerts.zip") => _downloads.SendAsync(context, state.AlertClips),
        ("POST", "/api/command") => commands.HandleAsync(context),
        ("POST", WebGuard.SamplesPath) => stream?.TakeBatchAsync(context) ?? RefuseStreamAsync(context),
        ("GET", "/api/phone") => stream?.SendSetupAsync(context) ?? RefuseStreamAsync(context),
        ("GET", "/healthz") => SendHealthAsync(context),
        ("GET", "/metrics") => SendMetricsAsync(context),
        _ => context.SendTextAsync(StatusCodes.Status404NotFound, "There is no such route."),
    };

    private static Task RefuseStreamAsync(HttpContext context) =>
        context.SendTextAsync(StatusCodes.Status409Conflict, "This service reads a chip. To take samples, set source = stream.");

    private Task SendMetricsAsync(HttpContext context)
    {
        string metrics = Metrics.Of(HealthFor(context), pipeline, withWearer: !WebGuard.IsAnonymous(context));
        return context.SendTextAsync(StatusCodes.Status200OK, metrics, PrometheusText.Type);
    }

    private Task SendHealthAsync(HttpContext context)
    {
        Health health = HealthFor(context);
        context.Response.StatusCode = context.HealthStatus(health.Watching, hasProblem: health.Problem is not null);
        return context.SendJsonAsync(health, PayloadJson.Default.Health);
    }

    private Health HealthFor(HttpContext context) => WebGuard.IsAnonymous(context) ? gatherHealth().WithoutWearer() : gatherHealth();
}

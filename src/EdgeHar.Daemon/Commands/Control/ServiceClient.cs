using System.Net;
using System.Text.Json.Serialization.Metadata;
using EdgeHar.Daemon.Common.Http;
using EdgeHar.Daemon.Device.Outlets.Page;

namespace EdgeHar.Daemon.Commands.Control;

/// <summary>Talks to the running service through the routes of its live page. Each failure is an <see cref="IOException"/>.</summary>
internal sealed class ServiceClient(ManagedService service) : IDisposable
{
    public static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(250);

    /// <summary>The page begins to listen a moment after the service has started.</summary>
    private const int ConnectionTries = 20;

    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false })
    {
        Timeout = TimeSpan.FromSeconds(15),
    };

    public Task<ServiceStatus> StatusAsync() => AskAsync(() => _http.GetAsync("api/status"), PageJson.Default.ServiceStatus);

    /// <summary>Returns the alert as the command left it.</summary>
    public Task<Alert> CommandAsync(string command, string? id = null)
    {
        string json = JsonSerializer.Serialize(new PageCommand(command, Id: id), PageJson.Default.PageCommand);
        return AskAsync(() => _http.PostAsync("api/command", new StringContent(json, null, "application/json")), PayloadJson.Default.Alert);
    }

    /// <summary>Nobody should stop the service, or ring for a test, while the wearer may need help.</summary>
    public static void RefuseDuring(Alert alert)
    {
        if (alert.IsReal)
            throw new IOException("A real alert is open. See to the wearer, answer the alert, and then run this again.");
    }

    /// <summary>A service that cannot be asked has no alert that is known of.</summary>
    public static async Task RefuseDuringAlertAsync(ManagedService service)
    {
        using var client = new ServiceClient(service);
        Task<ServiceStatus> asking = client.StatusAsync();
        await ((Task)asking).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (asking.IsCompletedSuccessfully)
            RefuseDuring(asking.Result.Alert);
    }

    public void Dispose() => _http.Dispose();

    /// <summary>The token is sent only while the service runs, since anybody could listen on its port otherwise.</summary>
    private void Locate()
    {
        if (!service.IsRunning)
            throw new IOException($"The service is not running, so no fall is seen. Start it with: {service.StartCommand}");

        Settings settings = service.SettingsOf(service.StartedText ?? service.Text);
        if (settings.HttpPort == 0)
            throw new IOException("The service runs, but cannot be asked while its live page is off. Set http_port, and see its log.");

        IPAddress address = settings.HttpAddress switch
        {
            var any when any.Equals(IPAddress.Any) => IPAddress.Loopback,
            var any when any.Equals(IPAddress.IPv6Any) => IPAddress.IPv6Loopback,
            var only => only,
        };

        // A demo has none.
        string tokenFile = settings.HttpTokenFile ?? StateDirectory.Unlocked(service.Folder).PageToken;
        if (File.Exists(tokenFile))
            _http.DefaultRequestHeaders.TryAddWithoutValidation("Authorization", $"Bearer {PageToken.Read(tokenFile)}");
        _http.BaseAddress = new Uri($"http://{new IPEndPoint(address, settings.HttpPort)}/");
    }

    private async Task<T> AskAsync<T>(Func<Task<HttpResponseMessage>> send, JsonTypeInfo<T> type)
    {
        if (_http.BaseAddress is null)
            Locate();

        for (int tries = 1; ; tries++)
        {
            try
            {
                using HttpResponseMessage answer = await send();
                string json = await answer.EnsureSuccessStatusCode().Content.ReadAsStringAsync();
                return JsonSerializer.Deserialize(json, type)!;
            }
            catch (HttpRequestException error) when (error.HttpRequestError == HttpRequestError.ConnectionError && tries < ConnectionTries)
            {
                await Task.Delay(Poll);
            }
            catch (Exception error) when (error is HttpRequestException or OperationCanceledException or JsonException)
            {
                throw new IOException($"The service gave no answer at {_http.BaseAddress}: {error.Message} See its log, or restart it.");
            }
        }
    }
}

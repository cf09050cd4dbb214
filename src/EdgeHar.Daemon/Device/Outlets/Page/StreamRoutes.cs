using System.Net;
using EdgeHar.Daemon.Common.Http;
using EdgeHar.Daemon.Common.Notifications;
using EdgeHar.Daemon.Device.Sources.Streams;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using QRCoder;

namespace EdgeHar.Daemon.Device.Outlets.Page;

/// <summary>What the page needs to set a phone up.</summary>
/// <param name="Address">Where to push, with the token. Null while no phone can reach the page.</param>
/// <param name="QrCode">The address as rows of 1 for dark and 0 for light, with its margin.</param>
/// <param name="Topic">Where to publish instead. Null without a broker.</param>
/// <param name="CanCancel">Whether the wearer's phone is told of a countdown.</param>
internal sealed record PhoneSetup(string? Address, IReadOnlyList<string> QrCode, string? Topic, bool CanCancel);

/// <summary>The routes of <c>source = stream</c>.</summary>
internal sealed class StreamRoutes(Settings settings, BatchInlet inlet, string token) : IDisposable
{
    private const int MostUploads = 8;

    /// <summary>An upload that Wi-Fi holds up may still bring a fall.</summary>
    private static readonly TimeSpan LongestUpload = TimeSpan.FromMinutes(1);

    private readonly SemaphoreSlim _uploads = new(MostUploads);

    public string Token => token;

    public async Task TakeBatchAsync(HttpContext context)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        deadline.CancelAfter(LongestUpload);
        await _uploads.WaitAsync(deadline.Token);
        try
        {
            BatchAnswer answer = await ReadAsync(context, deadline.Token);
            await context.SendTextAsync((int)answer.Status, answer.Text);
        }
        finally
        {
            _uploads.Release();
        }
    }

    public Task SendSetupAsync(HttpContext context)
    {
        string? address = PageFor(context) is { } page ? $"{new Uri(page, $".{WebGuard.SamplesPath}")}?token={token}" : null;
        string? topic = settings.HasBroker ? settings.Topic("samples") : null;
        var setup = new PhoneSetup(address, address is null ? [] : QrCodeOf(address), topic, settings.NotifyWearerUrl is not null);
        return context.SendJsonAsync(setup, PageJson.Default.PhoneSetup);
    }

    public void Dispose() => _uploads.Dispose();

    private static string[] QrCodeOf(string text)
    {
        using QRCodeData code = QRCodeGenerator.GenerateQrCode(text, QRCodeGenerator.ECCLevel.M);
        return [.. code.ModuleMatrix.Select(row => string.Concat(row.Cast<bool>().Select(isDark => isDark ? '1' : '0')))];
    }

    /// <summary>The address that this browser came by works on its network, which a name in .local may not.</summary>
    private Uri? PageFor(HttpContext context)
    {
        bool isFromNetwork = context.Connection.LocalIpAddress is { } own && !IPAddress.IsLoopback(own);
        return settings.PageUrl ?? (isFromNetwork ? new Uri($"http://{context.Request.Host}/") : NotifyOptions.PageOf(settings));
    }

    private async Task<BatchAnswer> ReadAsync(HttpContext context, CancellationToken cancellation)
    {
        if (context.Request.ContentLength > BatchInlet.MostBytes)
            return BatchInlet.TooLarge;

        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = BatchInlet.MostBytes;
        try
        {
            using var body = new MemoryStream((int)(context.Request.ContentLength ?? 0));
            await context.Request.Body.CopyToAsync(body, cancellation);
            return inlet.Take(body.GetBuffer().AsMemory(0, (int)body.Length));
        }
        catch (BadHttpRequestException error) when (error.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            return BatchInlet.TooLarge;
        }
    }
}

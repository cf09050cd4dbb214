using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Http;

namespace EdgeHar.Daemon.Common.Http;

/// <summary>What a request asks for, and the kinds of answer.</summary>
/// <remarks>
/// JSON is read and written whole. One call of the serializer's asynchronous methods, anywhere in the program, has them compiled
/// for every type that it knows, and that is resident memory.
/// </remarks>
internal static class Responses
{
    /// <summary>A HEAD is answered as a GET, whose body Kestrel leaves out.</summary>
    public static (string Method, string? Path) Route(this HttpContext context) =>
        (HttpMethods.IsHead(context.Request.Method) ? "GET" : context.Request.Method, context.Request.Path.Value);

    /// <summary>Returns null for a body that is not such JSON.</summary>
    public static async Task<T?> TryReadJsonAsync<T>(this HttpContext context, JsonTypeInfo<T> type)
    {
        using var body = new StreamReader(context.Request.Body);
        try
        {
            return JsonSerializer.Deserialize(await body.ReadToEndAsync(context.RequestAborted), type);
        }
        catch (JsonException)
        {
            return default;
        }
    }

    public static Task SendJsonAsync<T>(this HttpContext context, T value, JsonTypeInfo<T> type)
    {
        context.Response.ContentType = "application/json; charset=utf-8";

        // Straight into Kestrel's small blocks: the state of 5,000 wearers is megabytes.
        using (var json = new Utf8JsonWriter(context.Response.BodyWriter))
            JsonSerializer.Serialize(json, value, type);
        return context.Response.BodyWriter.FlushAsync().AsTask();
    }

    public static Task SendTextAsync(this HttpContext context, int status, string text, string type = "text/plain")
    {
        context.Response.StatusCode = status;
        context.Response.ContentType = $"{type}; charset=utf-8";
        return context.Response.WriteAsync(text.EndsWith('\n') ? text : text + "\n");
    }

    /// <summary>A file that is embedded in the program.</summary>
    public static async Task SendAssetAsync(this HttpContext context, string name)
    {
        string type = Path.GetExtension(name) switch { ".css" => "text/css", ".js" => "text/javascript", _ => "text/html" };
        context.Response.ContentType = $"{type}; charset=utf-8";
        await using Stream asset = typeof(Responses).Assembly.GetManifestResourceStream(name)!;
        await asset.CopyToAsync(context.Response.Body);
    }

    /// <summary>For <c>/healthz?strict</c>, where any problem counts as failing.</summary>
    public static int HealthStatus(this HttpContext context, bool isWorking, bool hasProblem) =>
        isWorking && !(hasProblem && context.Request.Query.ContainsKey("strict"))
            ? StatusCodes.Status200OK
            : StatusCodes.Status503ServiceUnavailable;
}

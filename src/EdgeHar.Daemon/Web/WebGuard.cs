using System.Buffers.Text;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using EdgeHar.Daemon.Configuration;
using Microsoft.AspNetCore.Http;

namespace EdgeHar.Daemon.Web;

/// <summary>Decides who may use the page, and keeps other sites that are open in the same browser out.</summary>
internal sealed class WebGuard
{
    private const int ShortestToken = 16;

    private readonly byte[]? _token;

    public WebGuard(string? token) => _token = token is null ? null
        : token.Length >= ShortestToken ? Encoding.UTF8.GetBytes(token)
        : throw new SettingsException($"http_token_file: the token must have at least {ShortestToken} characters. Make one with: openssl rand -hex 16");

    public (int Status, string Reason)? Refusal(HttpContext context)
    {
        HttpRequest request = context.Request;
        IHeaderDictionary headers = context.Response.Headers;
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) = ("default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'", "nosniff", "no-store");

        // Another site can point its own name at 127.0.0.1, which would make it the page's origin.
        if (_token is null && !(request.Host.Host == "localhost" || (IPAddress.TryParse(request.Host.Host, out IPAddress? host) && IPAddress.IsLoopback(host))))
            return (StatusCodes.Status403Forbidden, "Without a token, the page answers only to localhost. Set http_token_file.");
        if (_token is not null && !CryptographicOperations.FixedTimeEquals(Offered(request.Headers.Authorization.ToString()), _token))
        {
            headers.WWWAuthenticate = "Basic realm=\"EdgeHar: any name, with the token as the password\"";
            return (StatusCodes.Status401Unauthorized, "Give the token as the password, or as a bearer token.");
        }

        if (HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method))
            return null;

        // A form cannot send JSON, and a script elsewhere may not without a preflight, which is never granted.
        if (request.Headers.Origin is [var origin, ..] && !(Uri.TryCreate(origin, UriKind.Absolute, out Uri? from) && from.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase)))
            return (StatusCodes.Status403Forbidden, "Commands from other sites are refused.");
        return request.HasJsonContentType() ? null : (StatusCodes.Status415UnsupportedMediaType, "Send commands as application/json.");
    }

    private static ReadOnlySpan<byte> Offered(string authorization)
    {
        switch (authorization.Split(' ', 2))
        {
            case ["Bearer", var token]:
                return Encoding.UTF8.GetBytes(token);
            case ["Basic", var encoded] when Base64.IsValid(encoded):
                byte[] login = Convert.FromBase64String(encoded);
                return login.AsSpan(Array.IndexOf(login, (byte)':') + 1);
            default:
                return default;
        }
    }
}

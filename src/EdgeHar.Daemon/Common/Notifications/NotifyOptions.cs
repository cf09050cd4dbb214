using System.Net;

namespace EdgeHar.Daemon.Common.Notifications;

/// <summary>Whom to tell, and how often.</summary>
internal sealed record NotifyOptions(Address First, Address? Second = null)
{
    public TimeSpan SecondAfter { get; init; } = TimeSpan.FromMinutes(10);

    /// <summary>Zero never repeats.</summary>
    public TimeSpan Repeat { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>For one request, from looking up the name to the answer's headers.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>The page where a carer can acknowledge, if a phone can reach one.</summary>
    public Uri? Page { get; init; }

    public string? ContactNote { get; init; }

    /// <summary>Why the token could not be read. Notices go without it, since the address may take them so.</summary>
    public string? TokenProblem { get; init; }

    public IReadOnlyList<Address> Addresses => Second is null ? [First] : [First, Second];

    /// <summary>What is known to be wrong before any notice is sent.</summary>
    public string? Problem => Addresses.FirstOrDefault(address => address.Flaw is not null) is { } flawed
        ? $"{flawed} cannot work. {flawed.Flaw}"
        : TokenProblem is null ? null : $"{TokenProblem} Notices go without a token.";

    /// <summary>Returns null if <c>notify_url</c> is not set.</summary>
    public static NotifyOptions? From(Settings settings)
    {
        if (settings.NotifyUrl is not { } url)
            return null;

        (string? token, string? tokenProblem) = ReadToken(settings.NotifyTokenFile);
        var first = new Address("notify_url", url, settings.NotifyFormat, token)
        {
            Carer = DeviceCommand.CarerName(settings.NotifyName) ?? "The first contact",
        };
        Address? second = settings.NotifySecondUrl is { } other
            ? new Address("notify_second_url", other, settings.NotifyFormat, IsSameServer(url, other) ? token : null)
            {
                Carer = DeviceCommand.CarerName(settings.NotifySecondName) ?? "The second contact",
            }
            : null;
        return new NotifyOptions(first, second)
        {
            SecondAfter = TimeSpan.FromMinutes(settings.NotifySecondAfterMinutes),
            Repeat = TimeSpan.FromMinutes(settings.NotifyRepeatMinutes),
            Page = settings.PageUrl ?? PageOf(settings),
            ContactNote = settings.ContactNote,
            TokenProblem = tokenProblem,
        };
    }

    /// <summary>For the wearer's own phone, which gets neither the page nor the contact note. Null if it has no address.</summary>
    public static NotifyOptions? ForWearer(Settings settings)
    {
        if (settings.NotifyWearerUrl is not { } url)
            return null;

        bool sharesToken = settings.NotifyUrl is not { } carers || IsSameServer(url, carers);
        string? token = sharesToken ? ReadToken(settings.NotifyTokenFile).Token : null;
        return new NotifyOptions(new Address("notify_wearer_url", url, NotifyFormat.Ntfy, token) { Carer = "The wearer" });
    }

    /// <summary>The carers' and the wearer's.</summary>
    public static Address[] AllAddresses(Settings settings) =>
        [.. From(settings)?.Addresses ?? [], .. ForWearer(settings)?.Addresses ?? []];

    /// <summary>The address with this URL, which brings its format and its token.</summary>
    public Address? Find(Uri url) => Addresses.FirstOrDefault(address => address.Is(url));

    /// <summary>A page on every interface goes by the name that mDNS gives this machine.</summary>
    public static Uri? PageOf(Settings settings)
    {
        IPAddress address = settings.HttpAddress;
        if (settings.HttpPort == 0 || IPAddress.IsLoopback(address))
            return null;

        bool isEverywhere = address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any);
        string server = isEverywhere
            ? $"{Environment.MachineName}.local:{settings.HttpPort}"
            : new IPEndPoint(address, settings.HttpPort).ToString();
        return Uri.TryCreate($"http://{server}/", UriKind.Absolute, out Uri? page) ? page : null;
    }

    private static bool IsSameServer(Uri one, Uri other) =>
        (one.Scheme, one.IdnHost, one.Port) == (other.Scheme, other.IdnHost, other.Port);

    private static (string? Token, string? Problem) ReadToken(string? file)
    {
        if (file is null)
            return (null, null);

        try
        {
            string token = SmallFile.ReadSecret("notify_token_file", file).Trim();
            bool fitsAHeader = token != "" && !token.AsSpan().ContainsAnyExceptInRange('!', '~');
            return fitsAHeader
                ? (token, null)
                : (null, $"notify_token_file: {file} must hold the token alone, in ASCII and without spaces.");
        }
        catch (SettingsException error)
        {
            return (null, error.Message);
        }
    }
}

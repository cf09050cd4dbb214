using System.Collections.Concurrent;
using PuppeteerSharp;
using PuppeteerSharp.PageAccessibility;

namespace EdgeHar.Tests.Support;

/// <summary>One page in Chromium, at a phone's width.</summary>
internal sealed class Browser : IAsyncDisposable
{
    public const int Width = 360;

    private static readonly string[] ControlRoles = ["button", "link", "textbox", "searchbox", "combobox"];

    private readonly IBrowser _browser;

    private Browser(IBrowser browser, IPage page, string site)
    {
        _browser = browser;
        Page = page;
        page.PageError += (_, error) => Complaints.Enqueue(error.Message);
        page.Request += (_, sent) =>
        {
            if (!sent.Request.Url.StartsWith(site, StringComparison.Ordinal))
                Complaints.Enqueue(sent.Request.Url);
        };
    }

    public IPage Page { get; }

    /// <summary>Errors in scripts, and requests to any other site.</summary>
    public ConcurrentQueue<string> Complaints { get; } = new();

    public static async Task<Browser> For(string site)
    {
        string[] quiet = ["--disable-quic", "--disable-background-networking", "--disable-component-update"];
        string[] asRoot = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        IBrowser browser = await Puppeteer.LaunchAsync(new LaunchOptions
        {
            ExecutablePath = Chromium(),
            Timeout = (int)Eventually.Deadline.TotalMilliseconds,
            Args = ["--disable-gpu", .. quiet, .. asRoot],
        });

        IPage page = await browser.NewPageAsync();
        await page.SetViewportAsync(new ViewPortOptions { Width = Width, Height = 740 });
        return new Browser(browser, page, site);
    }

    public Task Shows(string id, string text) =>
        Eventually.True(async () => (await TextOf(id)).Contains(text), $"#{id} shows {text}");

    /// <summary>Waits until a button is shown and enabled, and presses it in that same instant.</summary>
    public Task Press(string selector) => Eventually.True(
        () => Evaluate<bool>($$"""
            [...document.querySelectorAll('{{selector}}:not([aria-disabled])')].some(button => {
              if (!button.checkVisibility({ visibilityProperty: true })) return false;
              button.click();
              return true;
            })
            """),
        $"{selector} can be pressed");

    /// <summary>Taps a button's middle, and returns that place on the screen.</summary>
    public async Task<(decimal X, decimal Y)> Tap(string selector)
    {
        await Page.WaitForSelectorAsync($"{selector}:not([aria-disabled])", new() { Visible = true });
        decimal[] middle = [];
        await PressUntilTaken(TapItsMiddle);
        return (middle[0], middle[1]);

        async Task TapItsMiddle()
        {
            middle = await Evaluate<decimal[]>($$"""
                (box => [box.x + box.width / 2, box.y + box.height / 2])(document.querySelector('{{selector}}').getBoundingClientRect())
                """);
            await Page.Mouse.ClickAsync(middle[0], middle[1]);
        }
    }

    /// <summary>Goes through the page with Tab, and presses Enter on the control that a screen reader gives this name.</summary>
    public async Task PressByKeyboard(string name)
    {
        await Eventually.True(IsOnItAfterTab, $"Tab reaches {name}");
        await PressUntilTaken(() => Page.Keyboard.PressAsync("Enter"));

        async Task<bool> IsOnItAfterTab()
        {
            await Page.Keyboard.PressAsync("Tab");
            return (await Controls()).Any(control => control.Focused && control.Name == name);
        }
    }

    /// <summary>The buttons, links and fields, as a screen reader has them.</summary>
    public async Task<SerializedAXNode[]> Controls()
    {
        return [.. Below(await Page.Accessibility.SnapshotAsync()).Where(node => ControlRoles.Contains(node.Role))];

        static IEnumerable<SerializedAXNode> Below(SerializedAXNode node) => (node.Children ?? []).SelectMany(Below).Prepend(node);
    }

    /// <summary>Whether all of it is on the screen, with nothing over its middle.</summary>
    public Task<bool> IsInView(string selector) => Evaluate<bool>($$"""
        (target => {
          const { x, y, width, height } = target.getBoundingClientRect();
          return y >= 0 && y + height <= innerHeight && target.contains(document.elementFromPoint(x + width / 2, y + height / 2));
        })(document.querySelector('{{selector}}'))
        """);

    /// <summary>The token is given once. From then on, only the cookie lets the page in.</summary>
    public async Task Open(HttpClient withToken, int width = Width)
    {
        await Page.SetViewportAsync(new() { Width = width, Height = 740 });
        await Page.SetExtraHttpHeadersAsync(new() { ["Authorization"] = $"{withToken.DefaultRequestHeaders.Authorization}" });
        await Page.GoToAsync(withToken.BaseAddress.ToString());
        await Page.SetExtraHttpHeadersAsync([]);
    }

    public Task<T> Evaluate<T>(string expression) => Page.EvaluateExpressionAsync<T>(expression);

    public ValueTask DisposeAsync() => _browser.DisposeAsync();

    public Task<string> TextOf(string id) => Evaluate<string>($"document.getElementById('{id}').textContent");

    /// <summary>A button may begin to rest at any moment, even between a look at it and the press. A person presses again.</summary>
    private async Task PressUntilTaken(Func<Task> press)
    {
        await Page.EvaluateExpressionAsync("""
            window.isPressTaken = false;
            addEventListener('click', ({ target }) => { window.isPressTaken ||= !target.ariaDisabled; }, { capture: true });
            """);
        await Eventually.True(IsPressTaken, "the button takes a press");

        async Task<bool> IsPressTaken()
        {
            await press();
            return await Evaluate<bool>("window.isPressTaken");
        }
    }

    private static string Chromium()
    {
        Needs.Time();
        return Needs.Program("chromium");
    }
}

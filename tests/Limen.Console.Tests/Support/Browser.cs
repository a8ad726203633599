using System.Net;
using Deque.AxeCore.Commons;

[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace Limen.Console.Tests;

/// <summary>
/// A new server and a real Chromium, for one class of tests. With LIMEN_SCREENSHOTS set to a directory,
/// <see cref="InspectAsync"/> leaves pictures there.
/// </summary>
public class Browser : IAsyncLifetime, IDisposable
{
    public const string Secret = "console-secret";

    // Sifted in the page, since handing over axe's whole report takes seconds.
    private const string SeriousFaults = """
        axe.run({ resultTypes: ["violations"] }).then(report => report.violations
            .filter(fault => fault.impact === "serious" || fault.impact === "critical")
            .flatMap(fault => fault.nodes.map(node => `${fault.id}: ${node.html}`)))
        """;

    private static readonly string Axe = $"{new BundledAxeScriptProvider().GetScript()}\n";

    private static readonly string[] Quiet =
        ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

    private IPlaywright _playwright = null!;
    private IBrowser _browser = null!;

    public static string? Screenshots =>
        Environment.GetEnvironmentVariable("LIMEN_SCREENSHOTS") is { Length: > 0 } folder ? folder : null;

    public LimenServer Server { get; } = new();

    /// <summary>The loopback address as a switch. The test must have added it as a device.</summary>
    public Radclient Radclient => new(Server.Radius, IPAddress.Loopback, Secret);

    /// <summary>What the browser complained of: script errors, and anything that the content security policy blocked.</summary>
    public List<string> Complaints { get; } = [];

    public virtual async Task InitializeAsync()
    {
        var starting = Server.StartAsync();
        SetDefaultExpectTimeout((float)Eventually.Patience.TotalMilliseconds / 3);
        _playwright = await Playwright.CreateAsync();

        // The whole browser would draw a window of its own for each page, which takes longer than the page.
        var chromium = Environment.GetEnvironmentVariable("PATH")!.Split(':')
            .Select(folder => Path.Combine(folder, "chromium-headless-shell"))
            .First(File.Exists);
        _browser = await _playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium, Args = Quiet });
        await starting;
    }

    /// <summary>A window of its own that is not signed in. It accepts every question that a page asks.</summary>
    public async Task<IPage> OpenAsync(string path = "/")
    {
        var page = await _browser.NewPageAsync(new() { IgnoreHTTPSErrors = true, BaseURL = $"https://{Server.Https}" });
        page.Dialog += (_, dialog) => _ = dialog.AcceptAsync();
        page.PageError += (_, error) => Complaints.Add(error);
        page.Console += (_, message) =>
            Complaints.AddRange(message.Text.Contains("Content Security Policy", StringComparison.Ordinal) ? [message.Text] : []);
        await page.GotoAsync(path);
        return page;
    }

    public async Task<IPage> SignInAsync(string path = "/", string name = "admin", string password = LimenServer.AdminPassword)
    {
        var page = await OpenAsync(path);
        await page.GetByLabel("Administrator").FillAsync(name);
        await page.GetByLabel("Password").FillAsync(password);
        await page.GetByLabel("Password").PressAsync("Enter");
        await page.GetByRole(AriaRole.Button, new() { Name = "Sign out" }).WaitForAsync();
        return page;
    }

    /// <summary>
    /// Checks the page for serious faults of accessibility, wide and light and then narrow and dark, and that it fits.
    /// </summary>
    public async Task InspectAsync(IPage page, string name)
    {
        await page.EvaluateAsync($"{Axe};0");
        foreach (var (width, scheme) in new[] { (390, ColorScheme.Dark), (1280, ColorScheme.Light) })
        {
            await page.SetViewportSizeAsync(width, 800);
            await page.EmulateMediaAsync(new() { ColorScheme = scheme });
            if (Screenshots is { } folder)
            {
                await page.ScreenshotAsync(
                    new()
                    {
                        Path = Path.Combine(folder, $"{name}-{width}.png"),
                        FullPage = true,
                        Caret = ScreenshotCaret.Initial
                    });
            }

            Assert.Empty((await page.EvaluateAsync<string[]>(SeriousFaults)).Select(fault => $"{name} at {width}: {fault}"));
            Assert.True(await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"),
                $"{name} is wider than {width}");
        }

        Assert.Empty(Complaints);
    }

    public async Task DisposeAsync() => await _browser.DisposeAsync();

    public void Dispose()
    {
        _playwright.Dispose();
        Server.Dispose();
        GC.SuppressFinalize(this);
    }
}

using System.Text.RegularExpressions;

namespace Limen.Console.Tests;

/// <summary>The console as <c>limen demo</c> fills it.</summary>
public sealed partial class TourTests(TourTests.Demo browser) : IClassFixture<TourTests.Demo>
{
    [Fact]
    public async Task Every_sort_of_link_leads_to_a_page()
    {
        var page = await browser.SignInAsync();
        await browser.InspectAsync(page, "overview");
        var (seen, waiting) = (new HashSet<string> { "/" }, new Queue<string>(["/"]));
        while (waiting.TryDequeue(out var url))
        {
            var answer = await page.APIRequest.GetAsync(url);
            Assert.True(answer.Ok, $"{url} answered {answer.Status}");
            if (!answer.Headers["content-type"].StartsWith("text/html", StringComparison.Ordinal))
            {
                continue;
            }

            foreach (var link in Link().Matches(await answer.TextAsync()).Select(match => match.Groups[1].Value))
            {
                if (seen.Add(Particular().Replace(link, "/one")))
                {
                    waiting.Enqueue(System.Net.WebUtility.HtmlDecode(link));
                }
            }

            // Each page's own tests inspect it. This is for looking at them all with a campus in them.
            if (Browser.Screenshots is not null && !url.Contains('?'))
            {
                await page.GotoAsync(url);
                await browser.InspectAsync(page, $"demo{Particular().Replace(url, "/one").Replace('/', '-')}");
            }
        }

        Assert.Superset(new HashSet<string> { "/log/one", "/endpoint/one", "/policy/history", "/system/audit" }, seen);
    }

    [Fact]
    public async Task The_keyboard_alone_finds_a_user_and_skips_the_menu()
    {
        var page = await browser.SignInAsync("/log");
        await page.Keyboard.PressAsync("Tab");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.GetByRole(AriaRole.Main)).ToBeFocusedAsync();

        await page.WaitForLoadStateAsync();
        await page.Keyboard.PressAsync("/");
        await page.Keyboard.TypeAsync("user1\n");
        await Expect(page).ToHaveURLAsync(Searched());
        await Expect(page.GetByRole(AriaRole.Main)).ToContainTextAsync("user1");
    }

    [Fact]
    public async Task The_inspection_notices_a_fault()
    {
        var page = await browser.OpenAsync();
        await page.EvaluateAsync("document.querySelector('label').remove()");
        await Assert.ThrowsAsync<Xunit.Sdk.EmptyException>(() => browser.InspectAsync(page, "faulty"));
    }

    // The SDK page has a sign-in of its own.
    [GeneratedRegex("<a [^>]*href=\"(/(?!ers/)[^\"#]*)")]
    private static partial Regex Link();

    /// <summary>What makes a link one of many: an id, a MAC or a parameter's value.</summary>
    [GeneratedRegex(@"/[^/?]*\d[^/?]*|=[^&]*")]
    private static partial Regex Particular();

    [GeneratedRegex("user")]
    private static partial Regex Searched();

    public sealed class Demo : Browser
    {
        public Demo() => Server.IsDemo = true;
    }
}

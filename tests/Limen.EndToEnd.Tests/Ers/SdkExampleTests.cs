using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Limen.EndToEnd.Tests;

/// <summary>Sends each request that the served page shows, and expects the answer that it shows, value for value.</summary>
public sealed partial class SdkExampleTests
{
    /// <summary>What the page calls its server, objects and jobs, and what they are really called.</summary>
    private readonly Dictionary<string, string> _real = [];

    [Theory]
    [InlineData("JSON")]
    [InlineData("XML")]
    public async Task Every_example_gets_the_answer_that_is_shown(string format)
    {
        using var sdk = new SdkServer();
        await sdk.InitializeAsync();
        _real["nac.example.com:9060"] = sdk.Http.BaseAddress!.Authority;
        var tried = 0;
        foreach (var section in sdk.Page.Descendants("section"))
        {
            var examples = section.Descendants("div").Where(div => (string?)div.Attribute("class") == format)
                .Select(div => (Request: Message.Parse(div.Elements("pre").First()),
                    Shown: Message.Parse(div.Elements("pre").Last())))
                .ToList();
            var deleted = false;
            foreach (var (request, shown) in examples)
            {
                // The page shows two ways to delete its one object.
                if (deleted && request.Start[0] == "DELETE")
                {
                    await TryAsync(sdk, examples[0].Request, examples[0].Shown);
                }

                await TryAsync(sdk, request, shown);
                deleted = request.Start[0] == "DELETE";
                tried++;
            }
        }

        Assert.Equal(sdk.Page.Descendants("details").Count(call => call.Descendants("pre").Any()), tried);
        Assert.Superset(new HashSet<string> { "endpoint", "internaluser", "networkdevice", "sgt" }, sdk.Resources.ToHashSet());
    }

    private async Task TryAsync(SdkServer sdk, Message request, Message shown)
    {
        var answer = await SendAsync(sdk.Http, request, shown);
        if (shown.Body.Contains("executionStatus", StringComparison.Ordinal) && Id().IsMatch(shown.Body))
        {
            // The job made the object anew, under an id that only this answer tells.
            _real[Id().Match(shown.Body).Value] = Id().Match(answer).Value;
        }

        Assert.Equal(Comparable(Real(shown.Body)), Comparable(answer));
        foreach (var document in new[] { request.Body, answer }.Where(body => body.StartsWith('<')))
        {
            await sdk.AssertValidAsync(document);
        }
    }

    private async Task<string> SendAsync(HttpClient http, Message example, Message shown)
    {
        using var request = new HttpRequestMessage(new(example.Start[0]), Real(example.Start[1]));
        request.Headers.Add("Accept", example.Headers["Accept"]);
        if (example.Body.Length > 0)
        {
            request.Content = new StringContent(Real(example.Body), Encoding.UTF8, example.Headers["Content-Type"]);
        }

        using var response = await http.SendAsync(request);
        var body = await response.Content.ReadAsStringAsync();
        Assert.True(shown.Start[1] == $"{(int)response.StatusCode}",
            $"{request.Method} {request.RequestUri}: {response}\n{body}");
        if (shown.Headers.TryGetValue("Location", out var location))
        {
            _real[new Uri(location).Segments[^1]] = response.Headers.Location!.Segments[^1];
            Assert.Equal(Real(location), response.Headers.Location.OriginalString);
        }

        return body;
    }

    private string Real(string text) =>
        _real.Aggregate(text, (result, name) => result.Replace(name.Key, name.Value, StringComparison.Ordinal));

    private static string Comparable(string body) => Times().Replace(
        body.Length == 0 ? "" : body[0] == '<' ? XElement.Parse(body).ToString() : JsonNode.Parse(body)!.ToJsonString(), "$1");

    [GeneratedRegex("""((?:dateCreated|dateModified|startTime)(?:":"|="|>))[^"<\s][^"<]*""")]
    private static partial Regex Times();

    [GeneratedRegex("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")]
    private static partial Regex Id();

    private sealed record Message(string[] Start, Dictionary<string, string> Headers, string Body)
    {
        public static Message Parse(XElement text)
        {
            var parts = text.Value.Split("\n\n", 2);
            var lines = parts[0].Split('\n');
            var headers = lines[1..].Select(line => line.Split(": ", 2)).ToDictionary(header => header[0], header => header[1]);
            return new(lines[0].Split(' '), headers, parts.ElementAtOrDefault(1) ?? "");
        }
    }
}

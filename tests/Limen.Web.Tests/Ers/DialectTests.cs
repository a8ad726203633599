using Limen.Web.Ers;
using Microsoft.Extensions.DependencyInjection;

namespace Limen.Web.Tests.Ers;

public sealed class DialectTests : ErsTest
{
    private const string Ise = "application/vnd.com.cisco.ise.";

    [Fact]
    public async Task AcceptChoosesTheDialect()
    {
        (string Accept, int Status, string Holds, bool Warns)[] cases =
        [
            ("application/json; charset=utf-8", 200, "{\"SearchResult\"", false),
            ("application/xml;q=0.5, application/json", 200, "{\"SearchResult\"", false),
            ("text/html,application/xml;q=0.9,*/*;q=0.8", 200, "<ns3:resources", false),
            ($"{Ise}identity.endpoint.1.0+xml", 200, "<ns2:searchResult", false),
            ($"{Ise}ers.identity.endpoint.1.0+xml; charset=utf-8", 200, "<ns2:searchResult", false),
            ($"{Ise}ers.searchresult.1.0+xml", 200, "<ns2:searchResult", false),
            ($"{Ise}identity.endpoint.1.2+xml", 200, "<ns3:resources", false),
            ($"{Ise}identity.endpoint.1.1+xml", 200, "<ns3:resources", true),
            ($"{Ise}identity.endpoint.1.9+xml", 200, "<ns3:resources", true),
            ($"{Ise}identity.endpoint.2.0+xml", 415, "ERS_VERSION_EXCEPTION", false),
            ($"{Ise}identity.endpoint+xml", 415, "names no version", false),
            ($"{Ise}identity.internaluser.1.0+xml", 415, "ERS_MEDIA_TYPE_EXCEPTION", false),
            ("*/*", 415, "Illegal Request Header:", false),
            ("text/html", 415, "Resource media type exception", false),
            (";;", 415, "Resource media type exception", false),
        ];
        foreach (var (accept, status, holds, warns) in cases)
        {
            var reply = await GetAsync("endpoint", accept);
            Assert.Equal((accept, status, warns), (accept, reply.Status, reply.Header("Warning") is not null));
            Assert.Contains(holds, reply.Text);
        }
    }

    [Fact]
    public async Task OtherHeadersRefineIt()
    {
        Assert.Contains(
            "<ns3:resources", (await GetAsync("endpoint", Vendor("endpoint"), ("Accept-Search-Result", "anything"))).Text);
        Assert.Contains("<ns3:resources", (await GetAsync("networkdevice", Vendor("networkdevice", ns: "network"))).Text);
        Assert.Null(
            (await GetAsync("endpoint", Json, ("ERS-Media-Type", "identity.endpoint.1.2"))).Expect(200).Header("Warning"));
        Assert.NotNull(
            (await GetAsync("endpoint", Json, ("ERS-Media-Type", "identity.endpoint.1.0"))).Expect(200).Header("Warning"));
        Assert.StartsWith("<?xml",
            (await GetAsync("endpoint", Json, ("ERS-Media-Type", "identity.endpoint.3.0"))).Expect(415, "1.0,1.1,1.2").Text);
        Assert.StartsWith("{", (await SendAsync("POST", "endpoint", "{}", Json, ("Accept", "*/*"))).Expect(400).Text);
        Assert.StartsWith(
            "{", (await SendAsync("POST", "endpoint", "<endpoint/>", Xml, ("Accept", Json))).Expect(400, "[mac]").Text);
        (await SendAsync("POST", "endpoint", "mac=1", "text/plain", ("Accept", Json))).Expect(415, "Content-Type");
        Assert.Equal("version", (string?)(await GetAsync("op/systemconfig/iseversion")).Json["resultValue"]![0]!["name"]);
    }

    [Fact]
    public async Task ASettingMakesVersionOneAnswerAsReleaseTwo()
    {
        await RestartAsync(services => services.AddSingleton(new ErsOptions { AnswerAsRelease2 = true }));
        var type = Vendor("endpointgroup");
        Assert.Matches("<ns3:searchResult .*<resources><resource ", (await GetAsync("endpointgroup?page=1", type)).Text);
        Assert.Contains("<ns4:endpointgroup ", (await GetAsync($"endpointgroup/{Unknown}", type)).Text);
        (await GetAsync("endpointgroup?page=0", type)).Expect(400, "page");
    }
}

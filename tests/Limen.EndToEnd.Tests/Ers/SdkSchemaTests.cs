using System.Net;
using System.Text;
using System.Xml.Linq;

namespace Limen.EndToEnd.Tests;

/// <summary>Checks answers with xmllint. <see cref="SdkExampleTests"/> does so for every call in the modern dialect.</summary>
public sealed class SdkSchemaTests(SdkServer sdk) : IClassFixture<SdkServer>
{
    private const string Modern = "application/xml";

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Answers_of_every_resource_are_valid(bool version1)
    {
        foreach (var resource in sdk.Resources)
        {
            var section = sdk.Page.Descendants("section").Single(section => (string?)section.Attribute("id") == resource);
            var label = section.Descendants("code")
                .First(code => code.Value.EndsWith(".cisco.com", StringComparison.Ordinal)).Value;
            var type = version1 ? Version1(label.Split('.')[0], resource) : Modern;

            await ValidAsync(HttpStatusCode.OK, "GET", $"{resource}?size=2", type);
            await ValidAsync(HttpStatusCode.OK, "GET", $"{resource}?filter=name.EQ.none", type);
            await ValidAsync(HttpStatusCode.OK, "GET", $"{resource}/versioninfo", type);
            await ValidAsync(HttpStatusCode.BadRequest, "GET", $"{resource}?size=101", type);
            await ValidAsync(HttpStatusCode.NotFound, "GET", $"{resource}/{Guid.NewGuid()}", type);

            var creation = section.Descendants("pre").Select(text => text.Value)
                .FirstOrDefault(text => text.StartsWith("POST", StringComparison.Ordinal));
            using var created =
                creation is null ? null : await SendAsync("POST", resource, "application/json", creation.Split("\n\n")[1]);
            var rows = await ValidAsync(HttpStatusCode.OK, "GET", $"{resource}?size=100", type);
            foreach (var id in rows.Descendants().Attributes("id"))
            {
                await ValidAsync(HttpStatusCode.OK, "GET", $"{resource}/{id.Value}", type);
            }

            if (created is not null)
            {
                var path = $"{resource}/{created.Headers.Location!.Segments[^1]}";
                var changed = await ValidAsync(HttpStatusCode.OK, "GET", path, type);
                changed.SetAttributeValue("description", "Changed");
                Assert.Single((await ValidAsync(HttpStatusCode.OK, "PUT", path, type, $"{changed}")).Elements());
                using var deleted = await SendAsync("DELETE", path, type);
                Assert.Equal(HttpStatusCode.NoContent, deleted.StatusCode);
            }
        }
    }

    [Theory]
    [InlineData("endpointgroup?size=1&page=2", "application/vnd.com.cisco.ise.identity.endpointgroup.1.0+xml")]
    [InlineData("endpointgroup?size=1&page=2", Modern)]
    [InlineData("sgt/name/Employees", "application/vnd.com.cisco.ise.sga.sgt.1.0+xml")]
    [InlineData("op/systemconfig/iseversion", Modern)]
    public Task Page_links_and_rarer_answers_are_valid(string path, string type) =>
        ValidAsync(HttpStatusCode.OK, "GET", path, type);

    [Theory]
    [InlineData("networkdevice", """
        {"NetworkDevice":{"name":"switch2","authenticationSettings":{"radiusSharedSecret":"Example-secret-1"},"modelName":"M1",
         "NetworkDeviceIPList":[{"ipaddress":"198.51.100.0","mask":24,"ipaddressExclude":"198.51.100.1"}],
         "snmpsettings":{"version":"THREE","securityLevel":"AUTH"},"tacacsSettings":{"connectModeOptions":"OFF"},
         "trustsecsettings":{"deviceAuthenticationSettings":{"sgaDeviceId":"switch2"}}}}
        """, "sgaDeviceId", "switch2")]
    [InlineData("endpoint", """
        {"ERSEndPoint":{"mac":"02:00:5E:10:00:02","customAttributes":{"customAttributes":{"Owner":"user1"}},
         "mdmAttributes":{"mdmEnrolled":true}}}
        """, "value", "user1")]
    [InlineData("internaluser", """
        {"InternalUser":{"name":"user2","password":"Example-pass-1","customAttributes":{"Floor":"2"},"expiryDateEnabled":true,
         "expiryDate":"2099-01-01"}}
        """, "value", "2")]
    public async Task Maps_lists_and_open_groups_are_valid(string resource, string body, string element, string value)
    {
        using var created = await SendAsync("POST", resource, "application/json", body);
        var answer = await ValidAsync(HttpStatusCode.OK, "GET", $"{resource}/{created.Headers.Location!.Segments[^1]}", Modern);
        Assert.Equal(value, answer.Descendants(element).Single().Value);
    }

    [Theory]
    [InlineData("<firstName>A</firstName><password>Example-pass-1</password>", true)]
    [InlineData("<password>Example-pass-1</password><firstName>A</firstName>", false)]
    [InlineData("<nickname>A</nickname><password>Example-pass-1</password>", false)]
    public async Task The_schema_and_the_server_agree_on_elements_and_their_order(string fields, bool valid)
    {
        var user = $"""<i:internaluser xmlns:i="identity.ers.ise.cisco.com" name="{Guid.NewGuid()}">{fields}</i:internaluser>""";
        using var response = await SendAsync("POST", "internaluser", Version1("identity", "internaluser"), user);

        Assert.Equal(valid ? HttpStatusCode.Created : HttpStatusCode.BadRequest, response.StatusCode);
        Assert.Equal(valid ? 0 : 3, (await sdk.XmllintAsync(user)).ExitCode);
    }

    private static string Version1(string label, string resource) => $"application/vnd.com.cisco.ise.{label}.{resource}.1.0+xml";

    private async Task<XElement> ValidAsync(HttpStatusCode status, string method, string path, string type, string? body = null)
    {
        using var response = await SendAsync(method, path, type, body);
        var answer = await response.Content.ReadAsStringAsync();
        Assert.True(status == response.StatusCode, $"{method} {path}: {response.StatusCode} {answer}");
        await sdk.AssertValidAsync(answer);
        return XElement.Parse(answer);
    }

    private async Task<HttpResponseMessage> SendAsync(string method, string path, string type, string? body = null)
    {
        using var request = new HttpRequestMessage(new(method), $"/ers/config/{path}") { Headers = { { "Accept", type } } };
        request.Content = body is null ? null : new StringContent(body, Encoding.UTF8, type);
        return await sdk.Http.SendAsync(request);
    }
}

using System.Net;
using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace Limen.EndToEnd.Tests;

/// <summary>The exchanges of ciscoisesdk 2.3.1.</summary>
public sealed class ClientCiscoIseSdkTests(ClientServer server) : IClassFixture<ClientServer>
{
    private readonly ClientSession _client = new(server, "application/json;charset=utf-8", "endpoint/versioninfo");

    /// <summary>In the fields, <c>~</c> stands for a digit that tells the objects apart.</summary>
    [Theory]
    [InlineData("internaluser", "InternalUser", "name.STARTSW.lab", """
        {"name": "lab~", "enabled": true, "password": "Example-pass-1", "changePassword": false}
        """)]
    [InlineData("endpoint", "ERSEndPoint", "mac.STARTSW.02%3A11",
        """{"mac": "02:11:00:00:00:0~", "staticGroupAssignment": false}""")]
    [InlineData("endpointgroup", "EndPointGroup", "name.STARTSW.lab", """{"name": "lab~", "systemDefined": false}""")]
    [InlineData("identitygroup", "IdentityGroup", "name.STARTSW.lab", """
        {"name": "lab~", "parent": "NAC Group:NAC:IdentityGroups:User Identity Groups"}
        """)]
    [InlineData("networkdevice", "NetworkDevice", "name.STARTSW.lab", """
        {"name": "lab~", "authenticationSettings": {"radiusSharedSecret": "Example-secret-1"},
         "NetworkDeviceIPList": [{"ipaddress": "192.0.2.~", "mask": 32}]}
        """)]
    [InlineData("networkdevicegroup", "NetworkDeviceGroup", "name.CONTAINS.lab", """
        {"name": "Location#All Locations#lab~", "othername": "Location"}
        """)]
    [InlineData("sgt", "Sgt", "name.STARTSW.lab", """{"name": "lab~", "value": 20~}""")]
    public async Task Objects_are_created_found_paged_updated_and_deleted(
        string resource, string root, string filter, string fields)
    {
        JsonNode Body(int number) => new JsonObject { [root] = JsonNode.Parse(fields.Replace('~', (char)('0' + number))) };
        List<string> paths = [];
        foreach (var number in Enumerable.Range(1, 3))
        {
            paths.Add(await _client.CreateAsync(resource, Body(number).ToJsonString()));
        }

        var first = (await _client.GetAsync(paths[0]))[root]!;
        var named = await _client.GetAsync($"{resource}/name/{((string)first["name"]!).Replace('#', ':')}");
        Assert.Equal((string?)first["id"], (string?)named[root]!["id"]);

        // Its generators repeat the query of the link to the next page.
        List<string> walked = [];
        for (var query = $"?page=1&size=2&sortasc=name&filter={filter}&filter=name.EQ.none&filterType=OR"; query is not null;)
        {
            var page = await _client.SearchAsync(resource + query);
            walked.AddRange(page["resources"]!.AsArray().Select(row => $"{resource}/{row!["id"]}"));
            query = page["nextPage"] is { } next ? new Uri((string)next["href"]!).Query : null;
        }

        Assert.Equal(paths, walked);

        // After a list of one page, they ask for a second and stop at the error.
        await _client.SendAsync("GET", $"{resource}?page=2&filter={filter}", HttpStatusCode.BadRequest);

        var update = Body(1);
        (update[root]!["id"], update[root]!["description"]) = ((string?)first["id"], "New");
        Assert.Equal(["description"], await _client.UpdateAsync("PUT", paths[0], update.ToJsonString()));
        Assert.Equal(["description"], await _client.UpdateAsync("PATCH", paths[0],
            $$"""{"{{root}}": {"description": "Newer"} }"""));
        foreach (var path in paths)
        {
            await _client.DeleteAsync(path);
        }
    }

    [Theory]
    [InlineData("Session/ActiveCount", "sessionCount")]
    [InlineData("Session/ActiveList", "activeList")]
    [InlineData("Session/AuthList/null/null", "activeList")]
    [InlineData("Version", "product")]
    [InlineData("FailureReasons", "failureReasonList")]
    public async Task Monitoring_calls_are_answered_with_its_headers(string call, string root)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, LimenApi.Monitoring + call)
        {
            Headers = { { "Accept", "application/xml" } },
            Content = new ByteArrayContent([]) { Headers = { { "Content-type", "application/xml;charset=utf-8" } } },
        };
        using var response = await server.Server.Api.Http.SendAsync(request);

        Assert.Equal(root, XElement.Parse(await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync()).Name);
    }
}

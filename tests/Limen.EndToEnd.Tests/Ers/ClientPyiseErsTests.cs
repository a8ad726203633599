using System.Net;
using System.Text.Json.Nodes;

namespace Limen.EndToEnd.Tests;

/// <summary>The exchanges of pyise-ers 0.3, and what it reads from the answers without checking.</summary>
public sealed class ClientPyiseErsTests(ClientServer server) : IClassFixture<ClientServer>
{
    private readonly ClientSession _client = new(server, "application/json", "deploymentinfo/versioninfo");

    [Fact]
    public async Task Endpoints_are_created_paged_moved_and_deleted()
    {
        var group = await _client.CreateAsync("endpointgroup", """{"EndPointGroup": {"name": "Printers", "description": ""}}""");
        static string Endpoint(int number, string group) => $$"""
            {"ERSEndPoint": {"name": "printer", "description": "", "mac": "02:00:00:00:00:0{{number}}", "profileId": "",
             "staticProfileAssignment": "false", "groupId": "{{Id(group)}}", "staticGroupAssignment": "true", "portalUser": "",
             "customAttributes": {"customAttributes": {} } } }
            """;
        List<string> endpoints = [];
        foreach (var number in Enumerable.Range(1, 5))
        {
            endpoints.Add(await _client.CreateAsync("endpoint", Endpoint(number, group)));
        }

        var refusal = await _client.SendAsync("POST", "endpoint", HttpStatusCode.InternalServerError, Endpoint(1, group));
        Assert.Contains("already exists", (string?)refusal!["ERSResponse"]!["messages"]![0]!["title"]);

        // It takes whatever follows the last equals sign of a link as the page number.
        var page = await _client.SearchAsync($"endpoint?size=2&page=2&filter=groupId.EQ.{Id(group)}");
        Assert.Equal(5, (int)page["total"]!);
        Assert.EndsWith("=3", (string?)page["nextPage"]!["href"]);
        Assert.EndsWith("=1", (string?)page["previousPage"]!["href"]);

        Assert.Equal(endpoints[0], await FindAsync("endpoint", "mac.EQ.02:00:00:00:00:01"));
        Assert.Equal(["groupId"], await _client.UpdateAsync(
            "PUT",
            endpoints[0],
            """{"ERSEndPoint": {"groupId": "aa13bb40-8bff-11e6-996c-525400b48521", "staticGroupAssignment": true}}"""));
        foreach (var path in endpoints.Append(group))
        {
            await _client.DeleteAsync(path);
        }
    }

    [Fact]
    public async Task A_user_is_created_with_blank_fields_found_and_deleted()
    {
        var user = await _client.CreateAsync("internaluser", $$"""
            {"InternalUser": {"name": "user1", "password": "Example-pass-1", "enablePassword": "",
             "firstName": "", "lastName": "",
             "email": "user1@example.com", "description": "",
             "identityGroups": "{{Id(await FindAsync("identitygroup", "name.EQ.Employee"))}}"} }
            """);

        Assert.Equal(user, await FindAsync("internaluser", "name.EQ.user1"));
        Assert.Equal(user, await FindAsync("internaluser", "email.EQ.user1@example.com"));
        await _client.DeleteAsync(user);
    }

    [Theory]
    [InlineData("endpointgroup")]
    [InlineData("identitygroup")]
    [InlineData("networkdevicegroup")]
    public async Task Every_row_of_a_list_of_groups_has_a_description(string resource)
    {
        var rows = (await _client.SearchAsync($"{resource}?size=20&page=1"))["resources"]!.AsArray();
        Assert.NotEmpty(rows);
        Assert.All(rows, row => Assert.NotNull(row!["description"]));
    }

    [Fact]
    public async Task A_device_group_without_a_description_is_read_back_and_renamed()
    {
        var path = await _client.CreateAsync(
            "networkdevicegroup",
            """{"NetworkDeviceGroup": {"name": "Location#All Locations#Paris", "description": "", "othername": "Location"}}""");
        Assert.Equal(path, await FindAsync("networkdevicegroup", "name.contains.Location%23All%20Locations%23Paris"));

        var group = (await _client.GetAsync(path))["NetworkDeviceGroup"]!;
        Assert.Equal(("", "Location"), ((string?)group["description"], (string?)group["othername"]));
        Assert.Equal(["name"], await _client.UpdateAsync(
            "PUT",
            path,
            """{"NetworkDeviceGroup": {"name": "Location#All Locations#Lyon", "description": "", "othername": "Location"}}"""));
        await _client.DeleteAsync(path);
    }

    [Fact]
    public async Task A_device_is_updated_by_writing_back_what_was_read()
    {
        var path = await _client.CreateAsync("networkdevice", """
            {"NetworkDevice": {"name": "switch1", "description": "", "profileName": "Cisco", "coaPort": 1700,
             "NetworkDeviceIPList": [{"ipaddress": "192.0.2.1", "mask": 32}],
             "NetworkDeviceGroupList": ["Device Type#All Device Types", "Location#All Locations", "IPSEC#Is IPSEC Device#No"],
             "tacacsSettings": {"sharedSecret": "Example-secret-2", "connectModeOptions": "ON_LEGACY"},
             "authenticationSettings": {"networkProtocol": "RADIUS", "radiusSharedSecret": "Example-secret-1",
             "enableKeyWrap": "false"},
             "snmpsettings": {"version": "TWO_C", "roCommunity": "example", "pollingInterval": 3600, "linkTrapQuery": "true",
              "macTrapQuery": "true", "originatingPolicyServicesNode": "Auto"}}}
            """);
        var document = await _client.GetAsync(await FindAsync("networkdevice", "name.EQ.switch1"));
        var device = document["NetworkDevice"]!.AsObject();
        Assert.True(device.Remove("id") && device.Remove("link"));
        device["coaPort"] = 3799;

        Assert.Equal(["coaPort"], await _client.UpdateAsync("PUT", path, document.ToJsonString()));
        await _client.DeleteAsync(path);
    }

    [Fact]
    public async Task A_tag_is_found_by_its_value_and_renamed()
    {
        static string Tag(string name) =>
            $$"""{"Sgt": {"name": "{{name}}", "description": "Video", "value": 100, "propogateToApic": false} }""";
        var path = await _client.CreateAsync("sgt", Tag("Cameras"));

        Assert.Equal(path, await FindAsync("sgt", "value.EQ.100"));
        Assert.Equal(["name"], await _client.UpdateAsync("PUT", path, Tag("Recorders")));
        await _client.DeleteAsync(path);
    }

    private static string Id(string path) => path.Split('/')[1];

    private async Task<string> FindAsync(string resource, string filter)
    {
        JsonNode found = await _client.SearchAsync($"{resource}?filter={filter}");
        Assert.Equal(1, (int)found["total"]!);
        return $"{resource}/{found["resources"]![0]!["id"]}";
    }
}

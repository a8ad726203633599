using System.Text.Json.Nodes;
using System.Xml.Linq;
using Limen.Core.Administrators;
using Limen.Core.Identities;
using Limen.Web.Ers.Resources;

namespace Limen.Web.Tests.Ers;

public sealed class ObjectTests : ErsTest
{
    private const string Device = """
        {"NetworkDevice":{"name":"switch1","authenticationSettings":{"radiusSharedSecret":"shared-1"},"modelName":"C9300",
         "NetworkDeviceIPList":[{"ipaddress":"192.0.2.10","mask":"32"}],
         "snmpsettings":{"version":"three","authPassword":"snmp-1"}}}
        """;

    [Theory]
    [InlineData("json")]
    [InlineData("xml")]
    [InlineData("legacy")]
    public async Task EveryResourceIsCreatedReadListedUpdatedAndDeleted(string dialect)
    {
        foreach (var resource in Catalog.All.Where(r => r.IsEditable && (r.IsLegacy || dialect != "legacy")))
        {
            var type = dialect switch { "json" => Json, "xml" => Xml, _ => Vendor(resource.Path, ns: resource.Namespace) };
            var id = await CreateAsync(resource.Path, $$"""{"{{resource.JsonRoot}}":{{resource.Example}}}""");
            var read = (await GetAsync($"{resource.Path}/{id}", type)).Expect(200);
            var name = (string)(await GetAsync($"{resource.Path}/{id}")).Json["name"]!;
            var byName = $"{resource.Path}/name/{Uri.EscapeDataString(name)}";
            Assert.Contains(id, (await GetAsync(byName, type)).Expect(200).Text);
            Assert.Contains(name, (await GetAsync($"{resource.Path}/?size=100", type)).Expect(200).Names);
            Assert.Contains(
                $"1.{resource.MinorVersion}", (await GetAsync($"{resource.Path}/versioninfo", type)).Expect(200).Text);

            // What was read can be written back, and changes nothing.
            Assert.DoesNotContain(
                "newValue", (await SendAsync("PUT", $"{resource.Path}/{id}", read.Text, type)).Expect(200).Text);

            var patch = dialect == "json" ? $$$"""{"{{{resource.JsonRoot}}}":{"description":"Hall"}}"""
                : $"<{resource.Path} description='Hall'/>";
            Assert.Single((await SendAsync("PATCH", byName, patch, type)).Expect(200).Text.Split("Hall")[1..]);
            Assert.Equal("Hall", (string?)(await GetAsync(byName)).Json["description"]);

            (await SendAsync("DELETE", $"{resource.Path}/{id}", type: type)).Expect(204);
            (await GetAsync(byName, type)).Expect(404);
            var again =
                (await SendAsync("POST", resource.Path, read.Text.Replace("*******", "Example-pass-2"), type)).Expect(201);
            Assert.Equal(
                ("", $"/ers/config/{resource.Path}/{again.Id}"), (again.Text, new Uri(again.Header("Location")!).AbsolutePath));
            Assert.Equal(resource.Path == "ancpolicy", id == again.Id);
            (await SendAsync("DELETE", byName, type: type)).Expect(204);
        }
    }

    [Fact]
    public async Task NamesInPathsAreDecodedOnce()
    {
        foreach (var name in new[] { "a/b", @"corp\user1", "a+b", "a b", "a%2Fb", "zoë?#", "versioninfo" })
        {
            var id = await CreateAsync(
                "identitygroup", new JsonObject { ["IdentityGroup"] = new JsonObject { ["name"] = name } }.ToJsonString());
            Assert.Equal(
                id, (string?)(await GetAsync($"identitygroup/name/{Uri.EscapeDataString(name)}")).Expect(200).Json["id"]);
        }

        Assert.Equal("a+b", (string?)(await GetAsync("identitygroup/name/a+b")).Json["name"]);
        Assert.Equal("a/b", (string?)(await GetAsync("identitygroup/name/a/b")).Json["name"]);
        (await GetAsync("networkdevicegroup/name/Location:All%20Locations")).Expect(200);
        (await GetAsync($"identitygroup/{Unknown}")).Expect(200);
        (await SendAsync("DELETE", $"identitygroup/{Unknown}")).Expect(404);
    }

    [Fact]
    public async Task PutReplacesPatchMergesAndOnlyTrueChangesAreListed()
    {
        var path = $"networkdevice/{await CreateAsync("networkdevice", Device)}";
        var patched = await SendAsync(
            "PATCH", path,
                """
            {"NetworkDevice":{"description":"Hall","modelName":"C9300",
             "authenticationSettings":{"radiusSharedSecret":"shared-2"}}}
            """);
        Assert.Equal(
            """[{"field":"description","newValue":"Hall"},"""
            + """{"field":"authenticationSettings.radiusSharedSecret","oldValue":"*******","newValue":"*******"}]""",
            patched.Json["updatedField"]!.ToJsonString());
        Assert.Equal("C9300", (string?)(await GetAsync(path)).Json["modelName"]);

        (await SendAsync("PUT", path, """{"NetworkDevice":{"name":"switch1"}}""")).Expect(400, "missing: [NetworkDeviceIPList]");
        (await SendAsync("PUT", path,
            """{"NetworkDevice":{"name":"switch2","NetworkDeviceIPList":[{"ipaddress":"192.0.2.10"}]}}""")).Expect(200);
        Assert.Null((await GetAsync("networkdevice/name/switch2")).Expect(200).Json["modelName"]);
    }

    [Fact]
    public async Task AnOperatorSeesNoSharedSecret()
    {
        var (path, login) = ($"networkdevice/{await CreateAsync("networkdevice", Device)}", await LoginAsync(Role.ErsOperator));
        foreach (var type in new[] { Json, Xml })
        {
            Assert.Matches("shared-1.*snmp-1", (await GetAsync(path, type)).Text);
            Assert.DoesNotMatch("shared-1|snmp-1", (await GetAsync(path, type, login)).Expect(200).Text);
        }
    }

    [Fact]
    public async Task XmlHasThePrefixesOfEachRelease()
    {
        var id = await CreateAsync("endpoint",
            "<ns3:endpoint xmlns:ns3='identity.ers.ise.cisco.com'><mac>0200.5e10.0001</mac></ns3:endpoint>", Vendor("endpoint"));
        var legacy = await GetAsync($"endpoint/{id}", Vendor("endpoint"));
        Assert.StartsWith("""<?xml version="1.0" encoding="utf-8" standalone="yes"?><ns3:endpoint id=""", legacy.Text);
        Assert.Equal(Vendor("endpoint"), legacy.Header("Content-Type"));
        Assert.Equal(
            "link groupId identityStore identityStoreId mac portalUser profileId staticGroupAssignment staticProfileAssignment",
            string.Join(' ', legacy.Xml.Elements().Select(child => child.Name)));

        var modern = await GetAsync($"endpoint/{id}", Xml);
        Assert.Contains("<ns4:endpoint ", modern.Text);
        Assert.Equal(XName.Get("endpoint", "identity.ers.ise.cisco.com"), modern.Xml.Name);
        Assert.NotNull(modern.Xml.Element("staticGroupAssignmentDefined"));

        Assert.Matches("<ns2:searchResult total=\"1\".*<resources><resource description=\"\"",
            (await GetAsync("endpoint", Vendor("endpoint"))).Text);
        Assert.Matches("<ns3:searchResult .*<ns3:resources><ns5:resource .*<link ", (await GetAsync("endpoint", Xml)).Text);
        Assert.Contains("<ns2:ersResponse ", (await GetAsync("endpoint/x", Vendor("endpoint"))).Text);
        Assert.Contains("<ns3:ersResponse operation=\"GET-get-endpoint\"", (await GetAsync("endpoint/x", Xml)).Text);
        Assert.Equal(
            "sga.ers.ise.cisco.com", (await GetAsync("sgt/name/Guests", Vendor("sgt", ns: "sga"))).Xml.Name.NamespaceName);
        Assert.Equal("trustsec.ers.ise.cisco.com", (await GetAsync("sgt/name/Guests", Xml)).Xml.Name.NamespaceName);
    }

    [Theory]
    [InlineData(Json, """{"ERSEndPoint":{"mac":"02-00-5e-10-00-01","portalUser":"user1","identityStore":"corp"}}""")]
    [InlineData(
        Xml, "<endpoint><portalUser>user1</portalUser><mac>02005e100001</mac><identityStore>corp</identityStore></endpoint>")]
    [InlineData("application/vnd.com.cisco.ise.identity.endpoint.1.0+xml",
        "<endpoint><identityStore>corp</identityStore><mac>02005e100001</mac><portalUser>user1</portalUser></endpoint>")]
    public async Task AnEndpointIsRegisteredAndDeregistered(string type, string body)
    {
        async Task<string> StateAsync()
        {
            var endpoint = (await GetAsync("endpoint/name/02:00:5E:10:00:01")).Json;
            return $"{endpoint["groupId"]} {endpoint["staticGroupAssignment"]} {endpoint["portalUser"]} {endpoint["identityStore"]}";
        }

        (await SendAsync("PUT", "endpoint/register", body, type)).Expect(204);
        (await SendAsync("PUT", "endpoint/register", body, type)).Expect(204);
        Assert.Equal($"{Registered} true user1 corp", await StateAsync());

        var id = Assert.Single(Server.Config.Current.All<Endpoint>()).Id;
        (await SendAsync("PUT", $"endpoint/{id}/deregister", type: type)).Expect(204);
        Assert.Equal($"{Unknown} false  ", await StateAsync());
        (await SendAsync("PUT", $"endpoint/{id}/releaserejectedendpoint", type: type)).Expect(204);
        (await SendAsync("PUT", $"endpoint/{Guid.Empty}/releaserejectedendpoint", type: type)).Expect(404);
        Assert.Contains("Rejected EndPoint Count", (await GetAsync("endpoint/getrejectedendpoints", type)).Expect(200).Text);
    }

    [Fact]
    public async Task ConcurrentCreatesGiveOneObjectAndConcurrentPatchesAllHold()
    {
        var creates = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ =>
            SendAsync("POST", "internaluser", """{"InternalUser":{"name":"user1","password":"pass-1"}}""")));
        Assert.Single(creates, reply => reply.Status == 201);
        Assert.All(creates.Where(reply => reply.Status != 201), reply => reply.Expect(500, "user1 already exists"));

        await Task.WhenAll(Enumerable.Range(0, 16).Select(n =>
            SendAsync("PATCH", "internaluser/name/user1",
                """{"InternalUser":{"customAttributes":{"keyN":"x"}}}""".Replace("keyN", $"key{n}"))));
        Assert.Equal(16, (await GetAsync("internaluser/name/user1")).Json["customAttributes"]!.AsObject().Count);
    }

    [Fact]
    public async Task APasswordIsNeverReturnedOrRecorded()
    {
        const string Password = "Xyzzy";
        List<Reply> replies = [];
        foreach (var (path, root) in new[] { ("internaluser", "InternalUser"), ("adminuser", "AdminUser") })
        {
            await CreateAsync(path,
                $$$"""{"{{{root}}}":{"name":"u1","adminGroups":"ERS Admin","password":"Xyzzy-001","enablePassword":"Xyzzy"}}""");
            var user = $"{path}/name/u1";
            replies.AddRange(
            [
                (await GetAsync(user)).Expect(200),
                (await GetAsync(user, Xml)).Expect(200),
                (await GetAsync(user, Vendor(path))).Expect(200),
                (await GetAsync(path)).Expect(200),
                (await SendAsync("PUT", user, $"<{path}><password>Xyzzy-002</password></{path}>", Xml)).Expect(200),
                (await SendAsync("PUT", user, $"<{path}><password>a&Xyzzy;</password></{path}>", Xml)).Expect(400),
                (await SendAsync("PUT", user, $"<{path}><password>a<Xyzzy></password></{path}>", Xml)).Expect(400),
                (await SendAsync("PUT", user, $"<{path}><password>Xyzzy{new string('x', 999)}</password></{path}>", Xml))
                    .Expect(400, "password"),
                (await SendAsync("PUT", user, $$$"""{"{{{root}}}":{"password":Xyzzy}}""")).Expect(400),
                (await SendAsync("PUT", user, $$$"""{"{{{root}}}":{"enabled":"Xyzzy"}}""")).Expect(400, "enabled"),
                (await GetAsync(user, Json, ("Authorization", WebServer.Basic(Password)))).Expect(401),
            ]);
        }

        var everything =
            string.Concat(replies.Select(reply => reply.Text)) + string.Concat(Server.Config.Audit.Latest(new() { Most = 100 }));
        Assert.DoesNotMatch($"{Password}|pbkdf2", everything);
        Assert.Equal("Xyzzy-002", Server.Config.Current.All<User>().Find("u1")!.Password!.Reveal());
    }
}

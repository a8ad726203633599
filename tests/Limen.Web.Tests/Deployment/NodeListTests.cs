using System.Text.Json.Nodes;
using Limen.Core.Operations;
using Limen.Web.Tests.Ers;
using static Limen.Web.Tests.Support.FakeDeployment;

namespace Limen.Web.Tests.Deployment;

public sealed class NodeListTests : ErsTest
{
    private const string OpenApi = "/api/v1/deployment/node";

    private static readonly DeployedNode[] Three =
    [
        Node(1),
        Node(3, Personas.PolicyService) with { IsConnected = false },
        Leader(2) with { Personas = Personas.Administration },
    ];

    [Fact]
    public async Task A_lone_node_is_standalone()
    {
        var node = (await GetAsync("node/name/nac1")).Expect(200).Json;
        Assert.Equal((true, false, false), ((bool)node["papNode"]!, (bool)node["primaryPapNode"]!, (bool)node["inDeployment"]!));
        Assert.Equal("", (string?)node["otherPapFqdn"]);
        Is("""
            [{"hostname":"nac1","fqdn":"nac1.example.com","ipAddress":"192.0.2.1","roles":["Standalone"],"nodeStatus":"Connected",
              "services":["Session","Profiler"],"personas":["administration","policy","monitoring"],"version":"1.1.0",
              "lastContact":"2026-03-01T09:15:01.000Z"}]
            """, await ResponseAsync(OpenApi));
    }

    [Fact]
    public async Task ERS_gives_a_node_by_id_and_by_either_name()
    {
        Server.Deployment.Nodes = Three;
        var list = (await GetAsync("node")).Expect(200);
        Assert.Equal(["nac1", "nac2", "nac3"], list.Names);
        var id = (string)list.Json["resources"]![0]!["id"]!;
        foreach (var path in new[] { id, "name/NAC1", "name/nac1.example.com" })
        {
            var node = (await GetAsync($"node/{path}")).Expect(200).Json;
            node.Remove("link");
            Is($$"""
                {"id":"{{id}}","name":"nac1","displayName":"nac1","fqdn":"nac1.example.com","inDeployment":true,
                 "ipAddress":"192.0.2.1","ipAddresses":["192.0.2.1"],"nodeServiceTypes":"PROFILER,SESSION",
                 "otherPapFqdn":"nac2.example.com","papNode":true,"primaryPapNode":false,"pxGridNode":false,
                 "roles":["SecondaryAdmin","SecondaryMonitoring"],"personas":["administration","policy","monitoring"],
                 "nodeStatus":"Connected","version":"1.1.0","lastContact":"2026-03-01T09:15:01.000Z"}
                """, node);
        }

        var xml = (await GetAsync("node/name/nac2", Xml)).Expect(200).Xml;
        Assert.Equal("{deploy.ers.ise.cisco.com}node", xml.Name.ToString());
        Assert.Equal(("true", "PrimaryAdmin"), (xml.Element("primaryPapNode")!.Value, xml.Element("roles")!.Value));
        (await GetAsync("node/name/nac4")).Expect(404, "nac4");
        (await GetAsync($"node/{Unknown}")).Expect(404);
    }

    [Fact]
    public async Task Both_lists_take_filters()
    {
        Server.Deployment.Nodes = Three;
        Assert.Equal(["nac1", "nac3"], (await GetAsync("node?filter=nodeservicetypes.CONTAINS.session", Xml)).Names);
        Assert.Equal(["nac2"], (await GetAsync("node?filter=name.GT.nac1&sortdsc=name&size=1&page=2")).Names);
        foreach (var (query, names) in new[]
        {
            ("filter=roles.EQ.PrimaryAdmin", "nac2"),
            ("filter=services.EQ.Session&filter=nodeStatus.EQ.Connected", "nac1"),
            ("filter=hostname.EQ.nac3&filter=ipAddress.EQ.192.0.2.1&filterType=OR", "nac1 nac3"),
        })
        {
            var found = (await ResponseAsync($"{OpenApi}?{query}")).AsArray();
            Assert.Equal(names, string.Join(' ', found.Select(node => node!["hostname"])));
        }

        Assert.Equal("Disconnected", (string?)(await ResponseAsync($"{OpenApi}/nac3"))["nodeStatus"]);
        (await GetAsync($"{OpenApi}/nac4")).Expect(404);
        (await GetAsync($"{OpenApi}?filter=colour.EQ.red")).Expect(400);
    }

    [Fact]
    public async Task Arranging_nodes_is_refused_with_the_way_to_do_it()
    {
        foreach (var (method, path) in new[]
        {
            ("POST", "node"), ("DELETE", "node/name/nac1"),
            ("POST", OpenApi), ("PUT", $"{OpenApi}/nac1"), ("DELETE", $"{OpenApi}/nac1"),
        })
        {
            var refusal = (await SendAsync(method, path, "{}")).Expect(405);
            Assert.Contains("limen node remove", refusal.Text);
            Assert.Equal("GET", refusal.Header("Allow"));
        }

        Assert.Contains("To move the primary, stop it", (await SendAsync("POST", "/api/v1/deployment/promote")).Expect(400).Text);
    }

    private static void Is(string expected, JsonNode actual) =>
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(expected), actual), $"{actual}");

    private async Task<JsonNode> ResponseAsync(string path) =>
        JsonNode.Parse((await GetAsync(path)).Expect(200).Text)!["response"]!;
}

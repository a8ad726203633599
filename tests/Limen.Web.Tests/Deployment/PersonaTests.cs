using Limen.Core.Identities;
using Limen.Core.Operations;
using Limen.Web.Tests.Ers;
using static Limen.Web.Tests.Support.FakeDeployment;

namespace Limen.Web.Tests.Deployment;

/// <summary>What a node serves, given its personas and the leases that it holds.</summary>
public sealed class PersonaTests : ErsTest
{
    private const string Endpoint = $$$"""{"ERSEndPoint":{"mac":"{{{Records.Mac}}}"}}""";

    private MonitoringClient Monitoring => new(Server, WebServer.Modern);

    [Fact]
    public async Task Version_tells_the_type_of_node()
    {
        (string Type, DeployedNode[] Nodes)[] cases =
        [
            ("0", [Leader(1)]),
            ("1", [Leader(1), Node(2) with { IsConnected = false }]),
            ("2", [Node(1), Leader(2)]),
            ("2", [Node(1)]),
            ("3", [Node(1, Personas.Administration | Personas.PolicyService), Leader(2)]),
            ("3", [Node(1, Personas.PolicyService)]),
        ];
        foreach (var (type, nodes) in cases)
        {
            Server.Deployment.Nodes = nodes;
            Assert.Equal(type, (await Monitoring.CallAsync("Version", "Version"))["type_of_node"]);
        }
    }

    [Fact]
    public async Task Monitoring_calls_need_the_persona_and_name_a_node_that_has_it()
    {
        Server.Record(Records.Login(Records.Printer), Records.Accounting(Records.Printer));
        Server.Deployment.Nodes = [Node(1, Personas.PolicyService), Node(2), Leader(3)];
        foreach (var call in new[] { "Session/ActiveList", "FailureReasons", $"CoA/Reauth/nac1/{Records.Mac}/0" })
        {
            Assert.Equal(
                "nac1 does not have the Monitoring persona. Use nac3 (nac3.example.com).", await Monitoring.FailAsync(403, call));
        }

        Server.Deployment.Nodes = [Node(1, Personas.PolicyService), Node(2) with { IsConnected = false }];
        Assert.EndsWith("No node that has it is in contact.", await Monitoring.FailAsync(403, "Session/Delete/All", "DELETE"));
        Assert.Empty(Server.Coas);
        Assert.Equal(1, Server.Tracker.Counts.Active);

        Server.Deployment.Nodes = [Node(1, Personas.Monitoring), Leader(2)];
        foreach (var node in new[] { "nac1", "nac2", "nac2.example.com", "2" })
        {
            var answer = await GetAsync($"{WebServer.Modern}CoA/Reauth/{node}/{Records.Mac}/0", Xml);
            Assert.Equal("true", answer.Expect(200).Xml.Value);
        }
    }

    [Theory]
    [InlineData(Personas.All)]
    [InlineData(Personas.PolicyService)]
    public async Task A_secondary_answers_reads_and_refuses_every_write(Personas personas)
    {
        var id = await CreateAsync("endpoint", Endpoint);
        var before = Server.Config.Current;
        (string Method, string Path)[] writes =
        [
            ("POST", "endpoint"), ("PUT", $"endpoint/{id}"), ("PATCH", $"endpoint/{id}"), ("DELETE", $"endpoint/{id}"),
            ("PUT", "endpoint/bulk/submit"), ("PUT", "ancendpoint/apply"), ("POST", "/api/v1/endpoint/bulk"),
            ("DELETE", $"/api/v1/endpoint/{id}"), ("GET", $"/ise/eps/QuarantineByMAC_S/{Records.Mac}"),
        ];
        foreach (var (other, status, words) in new[]
        {
            (Leader(2), 403, "Make them on the primary, nac2 (nac2.example.com)."),
            (Node(2), 503, "There is no primary node just now"),
        })
        {
            Server.Deployment.Nodes = [Node(1, personas), other];
            foreach (var (method, path) in writes)
            {
                Assert.Contains(words, (await SendAsync(method, path, Endpoint)).Expect(status).Text);
            }

            foreach (var path in new[]
            {
                $"endpoint/{id}", $"/api/v1/endpoint/{id}", $"/ise/eps/isQuarantineByMAC/{Records.Mac}",
                "/health/ready", "/metrics",
            })
            {
                (await GetAsync(path)).Expect(200);
            }
        }

        Assert.Same(before, Server.Config.Current);
        Server.Deployment.Nodes = [Leader(1), Node(2)];
        (await SendAsync("DELETE", $"endpoint/{id}")).Expect(204);
    }

    [Fact]
    public async Task A_stranger_learns_of_no_other_node_from_an_API()
    {
        Server.Deployment.Nodes = [Node(1, Personas.PolicyService), Leader(2)];
        foreach (var path in new[] { "endpoint", "/api/v1/endpoint", $"{WebServer.Modern}Session/ActiveList" })
        {
            var refusal = await SendAsync("POST", path, Endpoint, Json, ("Authorization", null));
            Assert.DoesNotContain("nac2", refusal.Expect(401).Text);
        }
    }

    [Fact]
    public async Task Any_node_takes_a_posture_report()
    {
        Server.Deployment.Nodes = [Node(1, Personas.PolicyService), Node(2)];
        var report = $$$"""{"mac":"{{{Records.Mac}}}","source":"mdm","checks":{"disk":true}}""";

        (await SendAsync("POST", "/api/v1/posture/reports", report)).Expect(200);

        Assert.Equal("mdm", Server.Config.Current.FindEndpoint(MacAddress.Parse(Records.Mac))!.Findings!.Reports.Single().Source);
    }

    [Fact]
    public async Task Without_the_Administration_persona_the_console_only_points_to_the_primary()
    {
        Server.Deployment.Nodes = [Node(1, Personas.PolicyService | Personas.Monitoring), Node(2), Leader(3)];

        var page = (await GetAsync("/sessions?q=a", null, ("Host", "nac1.example.com:8443"))).Expect(403);
        Assert.Contains("href=\"https://nac3.example.com:8443/sessions?q=a\"", page.Text);

        var form = $"name=admin&password={Uri.EscapeDataString(WebServer.Password)}";
        var signIn = await SendAsync("POST", "/signin", form, "application/x-www-form-urlencoded");
        Assert.Null(signIn.Expect(403).Header("Set-Cookie"));
    }
}

using System.Globalization;
using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Limen.EndToEnd.Tests;

/// <summary>A server that reads DHCP, with the default policy on one switch and a policy for printers on another.</summary>
public sealed class ProfilingLab : ErsLab, IAsyncLifetime
{
    public const string PrinterVlan = "30", RestrictedVlan = "99";

    private const string Policy = $"""
        authorizationProfiles:
          - name: Printing
            vlan: {PrinterVlan}
          - name: Restricted
            vlan: {RestrictedVlan}
        policySets:
          - name: Profiled
            condition: Network Access:NetworkDeviceName equals switch1
            authentication:
              - name: Default
                source: Internal Endpoints
                ifUserNotFound: continue
            authorization:
              - name: Printers
                condition: EndPoints:LogicalProfile equals Printers and EndPoints:AnomalousBehaviour equals false
                profiles: [Printing]
              - name: Default
                profiles: [Restricted]
        """;

    public static IPAddress ProfilingSwitch { get; } = IPAddress.Parse("127.0.1.1");

    public static IPAddress DefaultSwitch { get; } = IPAddress.Parse("127.0.1.2");

    public static IPAddress Relay { get; } = IPAddress.Parse("127.0.4.1");

    public StandInSwitch Switch { get; } = new();

    public IPEndPoint Dhcp { get; private set; } = null!;

    public override async Task InitializeAsync()
    {
        await Switch.StartAsync(Lab.Secret, ProfilingSwitch);
        await Server.ImportAsync(
            "devices",
            "name,address,secret,coa_port",
            $"switch1,{ProfilingSwitch},{Lab.Secret},{Switch.Port}",
            $"switch2,{DefaultSwitch},{Lab.Secret},{Switch.Port}");
        using var directory = new TempDirectory();
        await Server.RunAsync("config", "apply", directory.Write("policy.yaml", [Policy]));
        (Server.Settings["--dhcp-port"], Server.Settings["--dhcp-relays"]) = ("0", "192.0.2.1,127.0.4.0/24");
        await Server.StartAsync();
        await Eventually.TrueAsync("the DHCP port", () => DhcpLine().Success);
        Dhcp = new(Server.Address, int.Parse(DhcpLine().Groups[1].Value, CultureInfo.InvariantCulture));

        Match DhcpLine() => Regex.Match(Server.Process.Log, @"DHCP requests on \S+:(\d+)");
    }

    /// <summary>The ids of the endpoints that pass ERS filters.</summary>
    public async Task<List<string>> FindAsync(params string[] filters) =>
    [
        .. (await SendAsync("GET", $"/ers/config/endpoint?filter={string.Join("&filter=", filters)}", 200))
            ["SearchResult"]!["resources"]!.AsArray().Select(row => (string)row!["id"]!),
    ];

    /// <summary>Waits until the endpoint is in a logical profile, and returns it as ERS has it.</summary>
    public async Task<JsonNode> ProfiledAsync(string mac, string logicalProfile = "Printers")
    {
        List<string> found = [];
        await Eventually.TrueAsync($"{mac} to be one of the {logicalProfile}", async () =>
            (found = await FindAsync($"mac.EQ.{mac}", $"logicalProfileName.EQ.{logicalProfile}")).Count == 1);
        return (await SendAsync("GET", $"/ers/config/endpoint/{found[0]}", 200))["ERSEndPoint"]!;
    }

    Task IAsyncLifetime.DisposeAsync()
    {
        Switch.Dispose();
        return Task.CompletedTask;
    }
}

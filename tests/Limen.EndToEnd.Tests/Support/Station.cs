using System.Net;
using System.Net.Sockets;
using System.Xml.Linq;

namespace Limen.EndToEnd.Tests;

/// <summary>An endpoint on a switch port, and what the switch says about it. The MAC has the API's spelling.</summary>
public sealed record Station(LimenServer Server, IPAddress Device, string Mac)
{
    public int Port { get; init; } = 1;

    public string PortType { get; init; } = "Ethernet";

    public string SessionId { get; init; } = Mac.Replace(":", "")[4..];

    public string? AuditId { get; init; }

    public bool SendsNasAddress { get; init; } = true;

    public string UserName => Mac.Replace(":", "").ToLowerInvariant();

    public string CallingStationId => Mac.Replace(':', '-');

    private Radclient Radclient => new(Server.Radius, Device, Lab.Secret);

    /// <summary>A new server's only device and endpoint. The server is not started.</summary>
    public static async Task<Station> EnrolAsync(LimenServer server)
    {
        var station = new Station(server, server.Address, "02:00:5E:10:00:01");
        await server.RunAsync("device", "add", "switch1", $"{station.Device}", "--secret", Lab.Secret);
        await server.RunAsync("endpoint", "add", station.Mac);
        return station;
    }

    public Task<PrintedPacket> LogInAsync(params string[] credentials) =>
        Radclient.AuthenticateAsync([.. credentials, .. Place()]);

    public Task<PrintedPacket> MabAsync() =>
        LogInAsync($"User-Name = \"{UserName}\"", $"User-Password = \"{UserName}\"", "Service-Type = Call-Check");

    public async Task AccountAsync(string status, params string[] attributes)
    {
        string[] record = [$"Acct-Status-Type = {status}", $"Acct-Session-Id = \"{SessionId}\"", $"User-Name = \"{UserName}\""];
        var reply = await Radclient.AccountAsync([.. record, .. Place(), .. attributes]);
        Assert.Equal("Accounting-Response", reply.Type);
    }

    public async Task ConnectAsync()
    {
        Assert.Equal("Access-Accept", (await MabAsync()).Type);
        await AccountAsync("Start");
    }

    /// <summary>The endpoint's latest session, live or not.</summary>
    public Task<XElement> SessionAsync() => Server.Api.GetAsync($"Session/MACAddress/{Mac}");

    /// <summary>The endpoint's rows of ActiveList.</summary>
    public async Task<List<XElement>> LiveSessionsAsync() =>
        [.. (await Server.Api.ActiveSessionsAsync()).Where(session => session.Text("calling_station_id") == Mac)];

    public async Task<XElement> LatestAttemptAsync() => (await Server.Api.AttemptsAsync(Mac))[0];

    private IEnumerable<string> Place()
    {
        yield return $"Calling-Station-Id = \"{CallingStationId}\"";
        yield return $"NAS-Port = {Port}";
        yield return $"NAS-Port-Id = \"GigabitEthernet1/0/{Port}\"";
        yield return $"NAS-Port-Type = {PortType}";
        if (SendsNasAddress)
        {
            var name = Device.AddressFamily == AddressFamily.InterNetwork ? "NAS-IP-Address" : "NAS-IPv6-Address";
            yield return $"{name} = {Device}";
        }

        if (AuditId is not null)
        {
            yield return $"Cisco-AVPair = \"audit-session-id={AuditId}\"";
        }
    }
}

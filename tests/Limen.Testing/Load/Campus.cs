using System.Net;
using System.Text;
using Limen.Radius;

namespace Limen.Testing;

/// <summary>
/// The traffic of 48-port Cisco switches behind one source address. Sessions go round the switch ports, each of which has one
/// endpoint, and no session is handed out twice, so that no server can answer from its reply cache.
/// </summary>
/// <param name="population">How many endpoints are enrolled.</param>
/// <param name="ports">How many of them connect; all, if not given.</param>
public sealed class Campus(int population, int? ports = null)
{
    public const string Secret = "campus-shared-secret";

    private const int PortsPerSwitch = 48;
    private const uint CallCheck = 10, Ethernet = 15, Start = 1, Cisco = 9;
    private const byte CiscoAvPair = 1;

    private readonly SharedSecret _secret = new(Secret);
    private int _sessions;

    /// <summary>The endpoints' MACs, as the switches spell them in User-Name.</summary>
    public IEnumerable<string> Macs => Enumerable.Range(0, population).Select(Mac);

    /// <summary>The names and passwords of as many users as there are endpoints.</summary>
    public IEnumerable<(string Name, string Password)> Users => Enumerable.Range(0, population).Select(User);

    public string MacOf(int session) => Mac(EndpointOf(session));

    public static string SessionId(int session) => $"{session:X8}";

    /// <summary>Makes the switches and the endpoints known to a server.</summary>
    public async Task EnrolAsync(LimenServer server, string sources = "127.0.0.1")
    {
        await server.RunAsync("device", "add", "campus", sources, "--secret", Secret);
        await server.ImportAsync("endpoints", "mac", Macs);
    }

    /// <summary>The next sessions, each a MAB request and then an Accounting-Start.</summary>
    public Workload Connect(int count) => Next(count, (session, id) => [Mab(session, id), AccountingStart(session, id)]);

    /// <summary>The next sessions, each a MAB request alone.</summary>
    public Workload LogIn(int count) => Next(count, (session, id) => [Mab(session, id)]);

    /// <summary>The next sessions, each a PAP login of the user who has that endpoint's number.</summary>
    public Workload LogInWithPasswords(int count) => Next(count, (session, id) => [Pap(session, id)]);

    private Workload Next(int count, Func<int, byte, RadiusPacket[]> requests)
    {
        var first = _sessions;
        _sessions += count;
        return new(count, Secret, (i, identifier) => requests(first + i, identifier));
    }

    private int PortOf(int session) => session % (ports ?? population);

    // Neighbouring ports do not have neighbouring MACs, which would flatter a server that keeps them sorted.
    private int EndpointOf(int session) => (int)(PortOf(session) * 7919L % population);

    private static string Mac(int endpoint) => $"02{endpoint:x10}";

    private static (string Name, string Password) User(int endpoint) => ($"user{endpoint}", $"Pass-{endpoint:x8}");

    private RadiusPacket Pap(int session, byte identifier)
    {
        var (name, password) = User(EndpointOf(session));
        var packet = Describe(RadiusCode.AccessRequest, session, identifier, name);
        packet.AddUserPassword(Encoding.ASCII.GetBytes(password));
        return packet.Build();
    }

    private RadiusPacket Mab(int session, byte identifier)
    {
        var packet = Describe(RadiusCode.AccessRequest, session, identifier);
        packet.AddUserPassword(Encoding.ASCII.GetBytes(MacOf(session)));
        packet.AddInteger(AttributeType.ServiceType, CallCheck);
        return packet.Build();
    }

    private RadiusPacket AccountingStart(int session, byte identifier)
    {
        var packet = Describe(RadiusCode.AccountingRequest, session, identifier);
        packet.AddInteger(AttributeType.AcctStatusType, Start);
        packet.AddText(AttributeType.AcctSessionId, SessionId(session));
        packet.AddAddress(AttributeType.FramedIpAddress, Address(10, PortOf(session)));
        packet.AddInteger(AttributeType.EventTimestamp, (uint)DateTimeOffset.UtcNow.ToUnixTimeSeconds());
        return packet.Build();
    }

    private PacketBuilder Describe(RadiusCode code, int session, byte identifier, string? user = null)
    {
        var endpoint = EndpointOf(session);
        var (device, port) = Math.DivRem(PortOf(session), PortsPerSwitch);
        var packet = PacketBuilder.Request(code, identifier, _secret);
        packet.AddText(AttributeType.UserName, user ?? Mac(endpoint));
        packet.AddText(AttributeType.CallingStationId, BitConverter.ToString(Convert.FromHexString(Mac(endpoint))));
        packet.AddText(AttributeType.CalledStationId, BitConverter.ToString(Convert.FromHexString($"06{device:x10}")));
        packet.AddAddress(AttributeType.NasIpAddress, Address(127, device + 1));
        packet.AddInteger(AttributeType.NasPort, (uint)(50_101 + port));
        packet.AddText(AttributeType.NasPortId, $"GigabitEthernet1/0/{port + 1}");
        packet.AddInteger(AttributeType.NasPortType, Ethernet);
        packet.AddText(Cisco, CiscoAvPair, $"audit-session-id={device:X8}{session:X16}");
        return packet;
    }

    private static IPAddress Address(byte network, int host) => new([network, (byte)(host >> 16), (byte)(host >> 8), (byte)host]);
}

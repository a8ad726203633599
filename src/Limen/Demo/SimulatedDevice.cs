using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using Limen.Core;
using Limen.Hosting;
using Limen.Radius;

namespace Limen.Demo;

/// <summary>A switch or access point that speaks RADIUS as Cisco's do, from a loopback address of its own.</summary>
internal sealed class SimulatedDevice : IRadiusHandler, IDisposable
{
    private const uint Framed = 2;
    private const uint CallCheck = 10;
    private const uint Ethernet = 15;
    private const uint Wireless = 19;
    private const uint UnsupportedService = 405;
    private const uint SessionContextNotFound = 503;
    private const int Tries = 3;

    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(2);

    private readonly Func<SimulatedDevice, RadiusRequest, bool> _queueOrder;
    private readonly RadiusListener _coa;
    private readonly SharedSecret _secret;
    private readonly TimeProvider _time;

    /// <param name="name">Its NAS-Identifier.</param>
    /// <param name="address">Its address, somewhere in 127.0.0.0/8.</param>
    /// <param name="time">The clock.</param>
    /// <param name="queueOrder">Takes a verified CoA or Disconnect request, or returns false if it has no room.</param>
    public SimulatedDevice(
        string name, IPAddress address, TimeProvider time, Func<SimulatedDevice, RadiusRequest, bool> queueOrder)
    {
        (Name, Address, _time, _queueOrder) = (name, address, time, queueOrder);
        _secret = new(Secret);
        try
        {
            _coa = new(new(address, 0), this, time);
        }
        catch (RadiusBindException exception) when (exception.Cause == SocketError.AddressNotAvailable)
        {
            throw new OperatorException(
                $"The demo needs the loopback address {address}; on macOS, add it with: sudo ifconfig lo0 alias {address}",
                exception);
        }

        _coa.Start();
    }

    public string Name { get; }

    public IPAddress Address { get; }

    public string Secret { get; } = FirstAdministrator.GeneratePassword();

    public int CoaPort => _coa.LocalEndPoint.Port;

    public required string Location { get; init; }

    public required bool IsWireless { get; init; }

    public required IPEndPoint Authentication { get; init; }

    public required IPEndPoint Accounting { get; init; }

    public required IPEndPoint Syslog { get; init; }

    public Link NewLink() => new(
        Convert.ToHexString(Address.GetAddressBytes()) + RandomNumberGenerator.GetHexString(16),
        RandomNumberGenerator.GetHexString(8),
        _time.GetUtcNow());

    /// <summary>The link as the server accepted it, or null if it did not.</summary>
    public async Task<Link?> AuthenticateAsync(Station station, Link link)
    {
        var request = Describe(RadiusCode.AccessRequest, station, link);
        var password = Random.Shared.NextDouble() < station.Mistypes
            ? "not the password"
            : station.User?.Password ?? UserName(station);
        request.AddUserPassword(Encoding.UTF8.GetBytes(password));
        request.AddInteger(AttributeType.ServiceType, station.User is null ? CallCheck : Framed);
        return await ExchangeAsync(request.Build(), Authentication) is { Code: RadiusCode.AccessAccept } accept
            ? link with { Class = accept.Attributes.GetBytes(AttributeType.Class).ToArray() }
            : null;
    }

    public Task AccountAsync(Station station, StatusType status, TerminateCause? cause = null)
    {
        var link = station.Link!;
        var request = Describe(RadiusCode.AccountingRequest, station, link);
        request.AddInteger(AttributeType.AcctStatusType, (uint)status);
        request.AddText(AttributeType.AcctSessionId, link.AccountingId);
        request.AddAddress(AttributeType.FramedIpAddress, station.Address);
        if (link.Class.Length > 0)
        {
            request.Add(AttributeType.Class, link.Class);
        }

        foreach (var value in station.Sensed)
        {
            request.Add(VendorId.Cisco, CiscoType.AvPair, value.ToAvPair());
        }

        if (status != StatusType.Start)
        {
            AddTraffic(request, (uint)(_time.GetUtcNow() - link.Started).TotalSeconds,
                bytesPerSecond: station.User is null ? 900 : 70_000u);
        }

        if (cause is not null)
        {
            request.AddInteger(AttributeType.AcctTerminateCause, (uint)cause);
        }

        return ExchangeAsync(request.Build(), Accounting);
    }

    public async Task ReportMissingVlanAsync(Station station, Link link)
    {
        using var client = new UdpClient(new IPEndPoint(Address, 0));
        var message = $"<189>{Name}: %DOT1X_SWITCH-5-ERR_VLAN_NOT_FOUND: Attempt to assign non-existent or shutdown VLAN "
            + $"{CampusPolicy.CameraVlan} to 802.1x port {station.PortName} AuditSessionID {link.AuditId}";
        await client.SendAsync(Encoding.ASCII.GetBytes(message), Syslog);
    }

    /// <summary>Acknowledges the request and returns what it orders, or refuses it and returns null (RFC 5176).</summary>
    public Order? Answer(RadiusRequest request, bool hasSession)
    {
        var isDisconnect = request.Packet.Code == RadiusCode.DisconnectRequest;
        var order = !hasSession ? null : isDisconnect ? Order.Disconnect : ReadCommand(request.Packet);
        var (ack, nak) = isDisconnect
            ? (RadiusCode.DisconnectAck, RadiusCode.DisconnectNak)
            : (RadiusCode.CoaAck, RadiusCode.CoaNak);
        var reply = PacketBuilder.Reply(order is null ? nak : ack, request.Packet, _secret);
        if (order is null)
        {
            reply.AddInteger(AttributeType.ErrorCause, hasSession ? UnsupportedService : SessionContextNotFound);
        }

        if (!reply.TryBuild(out var packet))
        {
            request.Drop();
            return null;
        }

        request.Reply(packet);
        return order;
    }

    public void Dispose() => _coa.Dispose();

    bool IRadiusHandler.IsKnown(IPAddress source) => IPAddress.IsLoopback(source);

    void IRadiusHandler.OnRequest(RadiusRequest request)
    {
        if (request.Packet.Code is not (RadiusCode.CoaRequest or RadiusCode.DisconnectRequest)
            || !request.Packet.VerifyRequestAuthenticator(_secret)
            || !_queueOrder(this, request))
        {
            request.Drop();
        }
    }

    // Like a real switch, this one says nothing about packets that it cannot use.
    void IRadiusHandler.OnStranger(IPAddress source, RadiusPacket packet) { }

    void IRadiusHandler.OnMalformed(IPAddress source, PacketError error) { }

    void IRadiusHandler.OnError(Exception exception) { }

    private static string UserName(Station station) => station.User?.Name ?? $"{station.Mac.Value:x12}";

    private static Order? ReadCommand(RadiusPacket packet)
    {
        Order? order = null;
        foreach (var attribute in packet.Attributes)
        {
            order ??= !attribute.Is(VendorId.Cisco, CiscoType.AvPair) ? null : attribute.AsText() switch
            {
                "subscriber:command=reauthenticate" => Order.Reauthenticate,
                "subscriber:command=bounce-host-port" => Order.BouncePort,
                "subscriber:command=disable-host-port" => Order.ShutDownPort,
                _ => null,
            };
        }

        return order;
    }

    private static void AddTraffic(PacketBuilder request, uint seconds, uint bytesPerSecond)
    {
        var received = (ulong)seconds * bytesPerSecond;
        var sent = received / 8;
        request.AddInteger(AttributeType.AcctSessionTime, seconds);
        request.AddInteger(AttributeType.AcctInputOctets, (uint)sent);
        request.AddInteger(AttributeType.AcctInputGigawords, (uint)(sent >> 32));
        request.AddInteger(AttributeType.AcctInputPackets, (uint)(sent / 100));
        request.AddInteger(AttributeType.AcctOutputOctets, (uint)received);
        request.AddInteger(AttributeType.AcctOutputGigawords, (uint)(received >> 32));
        request.AddInteger(AttributeType.AcctOutputPackets, (uint)(received / 800));
    }

    private PacketBuilder Describe(RadiusCode code, Station station, Link link)
    {
        var request = PacketBuilder.Request(code, (byte)Random.Shared.Next(256), _secret);
        var ownMac = $"02-00-5E-00-01-{Address.GetAddressBytes()[^1]:X2}";
        request.AddText(AttributeType.UserName, UserName(station));
        request.AddText(AttributeType.CallingStationId, station.Mac.ToString('-'));
        request.AddText(AttributeType.CalledStationId, IsWireless ? $"{ownMac}:campus" : ownMac);
        request.AddAddress(AttributeType.NasIpAddress, Address);
        request.AddText(AttributeType.NasIdentifier, Name);
        request.AddInteger(AttributeType.NasPortType, IsWireless ? Wireless : Ethernet);
        request.AddInteger(AttributeType.NasPort, IsWireless ? 1 : 50_100 + (uint)station.Port);
        request.AddText(AttributeType.NasPortId, IsWireless ? "" : station.PortName);
        request.AddText(VendorId.Cisco, CiscoType.AvPair, $"audit-session-id={link.AuditId}");
        return request;
    }

    private async Task<RadiusPacket?> ExchangeAsync(RadiusPacket request, IPEndPoint server)
    {
        using var client = new UdpClient(new IPEndPoint(Address, 0));
        for (var attempt = 0; attempt < Tries; attempt++)
        {
            using var timeout = new CancellationTokenSource(AnswerTimeout, _time);
            try
            {
                await client.SendAsync(request.Bytes, server, timeout.Token);
                var datagram = await client.ReceiveAsync(timeout.Token);
                if (RadiusPacket.TryParse(datagram.Buffer, out var answer, out _)
                    && answer.VerifyResponseAuthenticator(_secret, request))
                {
                    return answer;
                }
            }
            catch (OperationCanceledException)
            {
                // Unanswered, so it is sent again.
            }
        }

        return null;
    }
}

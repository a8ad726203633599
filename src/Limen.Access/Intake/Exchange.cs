using System.Runtime.CompilerServices;
using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Radius;

namespace Limen.Access.Intake;

/// <summary>A request from a configured device, with the configuration that decides it.</summary>
internal sealed record Exchange(RadiusRequest Request, ConfigSnapshot Config, NetworkDevice Device)
{
    private static readonly ConditionalWeakTable<Secret, SharedSecret> Prepared = [];

    public SharedSecret Secret { get; } = SecretOf(Device);

    public RadiusPacket Packet => Request.Packet;

    public static SharedSecret SecretOf(NetworkDevice device) =>
        Prepared.GetValue(device.SharedSecret!, static secret => new(secret.Utf8));

    public PacketBuilder StartReply(RadiusCode code) => PacketBuilder.Reply(code, Packet, Secret);

    public Connection ReadConnection() => ConnectionReader.Read(Packet, new()
    {
        Source = Request.Source,
        Destination = Request.LocalAddress,
        DeviceId = Device.Id,
        DeviceName = Device.Name,
        DeviceGroups = Config.Devices.GroupNames(Device),
    });
}

/// <summary>Handles the one kind of request that a port is for.</summary>
internal interface IExchangeHandler
{
    RadiusCode Takes { get; }

    /// <summary>The code that answers a Status-Server on this port (RFC 5997, 3).</summary>
    RadiusCode StatusAnswer { get; }

    void Handle(Exchange exchange);
}

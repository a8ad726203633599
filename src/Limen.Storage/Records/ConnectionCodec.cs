using Limen.Core.Attempts;
using Limen.Core.Collections;
using Limen.Core.Identities;

namespace Limen.Storage.Records;

/// <summary>The stored form of a <see cref="Connection"/>.</summary>
internal static class ConnectionCodec
{
    public static void Write(FieldWriter writer, Connection connection)
    {
        var group = writer.Begin();
        if (!writer.LeavesOutShared)
        {
            Write(writer, connection.Nas);
        }

        writer.Optional(connection.NasPort);
        writer.Text(connection.NasPortId);
        writer.Optional(connection.NasPortType);
        writer.Text(connection.CallingStationId);
        writer.Optional(connection.Mac?.Value);
        writer.Text(connection.CalledStationId);
        writer.Text(connection.RadiusUserName);
        writer.Text(connection.AuditSessionId);
        writer.Flag(connection.AuditIdIsOurs);
        writer.Address(connection.FramedAddress);
        writer.List(connection.FramedIPv6Addresses, static (w, address) => w.Address(address));
        writer.End(group);
    }

    public static Connection Read(FieldReader reader) => reader.Group(static r => new Connection
    {
        Nas = r.SharedNas ?? Interner.Share(ReadNas(r)),
        NasPort = (uint?)r.Optional(),
        NasPortId = r.Text(),
        NasPortType = (uint?)r.Optional(),
        CallingStationId = r.Text(),
        Mac = r.Optional() is { } mac ? new MacAddress(mac) : null,
        CalledStationId = r.Text(),
        RadiusUserName = r.Text(),
        AuditSessionId = r.Text(),
        AuditIdIsOurs = r.Flag(),
        FramedAddress = r.Address(),
        FramedIPv6Addresses = r.List(static item => item.Address()!),
    });

    private static void Write(FieldWriter writer, Nas nas)
    {
        var group = writer.Begin();
        writer.Address(nas.Source);
        writer.Address(nas.Destination);
        writer.Id(nas.DeviceId);
        writer.Text(nas.DeviceName);
        writer.Texts(nas.DeviceGroups);
        writer.Address(nas.IPv4Address);
        writer.Address(nas.IPv6Address);
        writer.Text(nas.Identifier);
        writer.Text(nas.Node);
        writer.End(group);
    }

    private static Nas ReadNas(FieldReader reader) => reader.Group(static r => new Nas
    {
        Source = r.Address()!,
        Destination = r.Address(),
        DeviceId = r.Id(),
        DeviceName = r.Text(),
        DeviceGroups = r.Texts(),
        IPv4Address = r.Address(),
        IPv6Address = r.Address(),
        Identifier = r.Text(),
        Node = r.Text(),
    });
}

using System.Text;
using Limen.Radius;

namespace Limen.EndToEnd.Tests;

/// <summary>Requests for a <see cref="RawClient"/>.</summary>
internal static class Packets
{
    public static PacketBuilder Pap(string mac, bool isSigned = true, string secret = Lab.Secret, string password = Lab.Password)
    {
        var packet = PacketBuilder.Request(RadiusCode.AccessRequest, 7, new(secret), isSigned);
        packet.AddText(AttributeType.UserName, "user1");
        packet.AddUserPassword(Encoding.UTF8.GetBytes(password));
        packet.AddText(AttributeType.CallingStationId, mac);
        return packet;
    }

    public static RadiusPacket AccountingStart(string mac, string secret = Lab.Secret)
    {
        var packet = PacketBuilder.Request(RadiusCode.AccountingRequest, 8, new(secret));
        packet.AddInteger(AttributeType.AcctStatusType, 1);
        packet.AddText(AttributeType.AcctSessionId, mac);
        packet.AddText(AttributeType.CallingStationId, mac);
        return packet.Build();
    }

    public static RadiusPacket StatusServer(bool isSigned = true) =>
        PacketBuilder.Request(RadiusCode.StatusServer, 9, new(Lab.Secret), isSigned).Build();
}

using Limen.Core.Attempts;
using Limen.Core.Identities;
using Limen.Radius;

namespace Limen.Access.Logins;

/// <summary>
/// Recognises MAC Authentication Bypass. Its password is not checked: devices send the MAC, a fixed word or nothing,
/// and none of those is a secret.
/// </summary>
internal static class Mab
{
    private const uint CallCheck = 10;

    /// <summary>The step that says why the request is MAB, or null if it is not.</summary>
    public static Step? Recognise(RadiusPacket packet, Connection connection) =>
        packet.Attributes.GetInteger(AttributeType.ServiceType) == CallCheck ? Step.MabByServiceType
        : connection.Mac is { } mac && MacAddress.ParseOrNull(connection.RadiusUserName) == mac ? Step.MabByUserName
        : null;

    /// <summary>
    /// The MAC that the device saw on the port counts. The user name stands in only when there is no such report.
    /// </summary>
    public static Connection WithMac(Connection connection) =>
        connection.Mac is not null ? connection : connection with { Mac = MacAddress.ParseOrNull(connection.RadiusUserName) };
}

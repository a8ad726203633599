using Limen.Access.Vendors;
using Limen.Core.Attempts;
using Limen.Core.Sessions;
using Limen.Radius;

namespace Limen.Access.Coa;

/// <summary>Spells an action in the words of the device's vendor.</summary>
internal static class CoaRequest
{
    private const uint AdminReset = 6;

    /// <summary>The request, or null if nothing is known that would single the session out.</summary>
    public static RadiusPacket? Build(
        Session session, CoaAction action, VendorProfile vendor, SharedSecret secret, DateTimeOffset now, Trail trail)
    {
        var isWireless = session.Connection.IsWireless;
        var needsPort = action is CoaAction.BouncePort or CoaAction.ShutDownPort;

        // Whoever asks for what the device cannot do still wants the endpoint off, so that it logs in afresh.
        var command = needsPort && isWireless ? null : vendor.Commands.GetValueOrDefault(action);
        var code = command is null ? RadiusCode.DisconnectRequest : RadiusCode.CoaRequest;
        var request = PacketBuilder.Request(code, (byte)Random.Shared.Next(256), secret);
        trail.Add(StepsOf(action).Asked);

        // A request that names only the device could match every session on it (RFC 5176, 3).
        string[] identifiers = [.. vendor.Identify, .. isWireless ? [] : vendor.IdentifyWired];
        if (!Identify(request, session, identifiers)
            && !Identify(request, session, [.. ((string[])["Acct-Session-Id", "User-Name"]).Except(identifiers)]))
        {
            return null;
        }

        request.AddInteger(AttributeType.EventTimestamp, (uint)now.ToUnixTimeSeconds());
        if (vendor.TerminateCause && (command is null || needsPort))
        {
            request.AddInteger(AttributeType.AcctTerminateCause, AdminReset);
        }

        Array.ForEach(command ?? [], request.Add);
        trail.Add(StepsOf(command is null ? CoaAction.Disconnect : action).Built);
        return request.TryBuild(out var packet) ? packet : null;
    }

    private static (Step Asked, Step Built) StepsOf(CoaAction action) => action switch
    {
        CoaAction.Disconnect => (Step.DisconnectAsked, Step.DisconnectBuilt),
        CoaAction.BouncePort => (Step.PortBounceAsked, Step.PortBounceBuilt),
        CoaAction.ShutDownPort => (Step.PortShutdownAsked, Step.PortShutdownBuilt),
        _ => (Step.ReauthenticationAsked, Step.ReauthenticationBuilt),
    };

    /// <summary>
    /// Adds each identifier as the device sent it. True if one of them names the session, not just the device or port.
    /// </summary>
    private static bool Identify(PacketBuilder request, Session session, string[] identifiers)
    {
        var connection = session.Connection;
        var named = false;
        foreach (var identifier in identifiers)
        {
            switch (identifier)
            {
                case "NAS-IP-Address" when (connection.Nas.IPv4Address ?? connection.Nas.IPv6Address) is { } address:
                    request.AddAddress(
                        connection.Nas.IPv4Address is null ? AttributeType.NasIpv6Address : AttributeType.NasIpAddress, address);
                    break;
                case "NAS-Port" when connection.NasPort is { } port:
                    request.AddInteger(AttributeType.NasPort, port);
                    break;
                case "Calling-Station-Id":
                    Name(VendorId.Standard, AttributeType.CallingStationId, connection.CallingStationId);
                    break;
                case "User-Name":
                    Name(VendorId.Standard, AttributeType.UserName, connection.RadiusUserName);
                    break;
                case "Acct-Session-Id":
                    Name(VendorId.Standard, AttributeType.AcctSessionId, session.Accounting?.SessionId);
                    break;
                case "audit-session-id" when connection.DeviceAuditId is { } id:
                    Name(VendorId.Cisco, CiscoType.AvPair, $"audit-session-id={id}");
                    break;
            }
        }

        return named;

        // Text that was not UTF-8 is no longer what the device sent, and would only earn a refusal.
        void Name(uint vendor, byte type, string? text)
        {
            if (!string.IsNullOrEmpty(text) && !text.Contains('\uFFFD'))
            {
                request.AddText(vendor, type, text);
                named = true;
            }
        }
    }
}

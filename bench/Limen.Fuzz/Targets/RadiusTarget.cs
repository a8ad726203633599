using System.Net;
using Limen.Access;
using Limen.Access.Accounting;
using Limen.Access.Intake;
using Limen.Access.Probes;
using Limen.Radius;

namespace Limen.Fuzz.Targets;

/// <summary>The input is a datagram, with its Length blended in. It goes through all that reads a request.</summary>
internal sealed class RadiusTarget : ITarget
{
    private readonly SharedSecret _secret = new("the-right-secret");
    private readonly AttributeDecoder _decoder = new();
    private readonly AttributeDefinition[] _oneOfEachType = [.. RadiusDictionary.All.DistinctBy(a => (a.DataType, a.IsTagged))];

    public IEnumerable<byte[]> Seeds =>
    [
        Seed(RadiusCode.AccessRequest, "User-Name=host/pc1", "User-Password=0123456789abcdef", "NAS-Port-Type=19", "NAS-Port=1",
            "Calling-Station-Id=02-00-5E-10-00-01", "Called-Station-Id=02-00-5E-20-00-01:Staff", "NAS-IP-Address=192.0.2.1"),
        Seed(RadiusCode.AccessRequest, "EAP-Message=0x02010006", "EAP-Message=0x0141", "Proxy-State=one", "NAS-Port-Type=19",
            "CHAP-Password=0123456789abcdefg", "MS-MPPE-Send-Key=0123456789abcdefgh", "cisco-av-pair=cisco-wlan-ssid=Staff"),
        Seed(RadiusCode.AccountingRequest, "Acct-Status-Type=1", "Acct-Session-Id=01", "Acct-Input-Gigawords=1",
            "Acct-Delay-Time=2", "Acct-Session-Time=60", "Framed-IP-Address=192.0.2.9", "cisco-av-pair=audit-session-id=0A01"),
        Seed(RadiusCode.AccountingRequest, "Framed-IPv6-Prefix=2001:db8::1/128", "Framed-IPv6-Address=2001:db8::2",
            "Framed-Interface-Id=0:0:0:1", "Tunnel-Type=13", "Tunnel-Private-Group-ID=10", "NAS-Port-Id=Gi1/0/1",
            "Class=CACS:0A:x"),
    ];

    public void Run(byte[] input)
    {
        if (input.Length >= 4)
        {
            Blend(input.AsSpan(2), [(byte)(input.Length >> 8), (byte)input.Length]);
        }

        if (!RadiusPacket.TryParse(input, out var packet, out _))
        {
            return;
        }

        Require(packet.Bytes.Length <= RadiusPacket.MaxLength && input.AsSpan().StartsWith(packet.Bytes.Span));
        Require(packet.VerifyMessageAuthenticator(_secret) != MessageAuthenticatorStatus.Valid);
        Require(!packet.VerifyRequestAuthenticator(_secret) && !packet.VerifyChapPassword("Right-pass-1"u8));
        CheckRebuilding(packet);
        CheckReply(packet);
        CheckValues(packet);
        CheckRecord(packet);
    }

    private static byte[] Seed(RadiusCode code, params string[] attributes)
    {
        var request = PacketBuilder.Request(code, 1, new("another-secret"));
        foreach (var pair in attributes.Select(text => text.Split('=', 2)))
        {
            var definition = RadiusDictionary.Find(pair[0])!;
            Require(definition.TryParse(pair[1], out var value, out _));
            request.Add(definition.Vendor, definition.Type, value);
        }

        return [(byte)code, 1, 0, 0, .. request.Build().Bytes.Span[4..]];
    }

    private void CheckRebuilding(RadiusPacket packet)
    {
        var copy = PacketBuilder.Request(RadiusCode.AccountingRequest, packet.Identifier, _secret);
        foreach (var attribute in packet.Attributes.TopLevel)
        {
            copy.Add(attribute.Type, attribute.Value);
        }

        Require(copy.Written.SequenceEqual(packet.Attributes.Bytes) && copy.Build().VerifyRequestAuthenticator(_secret));
        if (packet.Attributes.JoinEapMessage() is { } message)
        {
            var writer = new AttributeWriter();
            writer.AddEapMessage(message);
            Require(new AttributeList(writer.Written).JoinEapMessage()!.SequenceEqual(message));
        }

        if (packet.RevealUserPassword(_secret) is { } password)
        {
            var hidden = HiddenValue.HidePassword(password, _secret, packet.Authenticator);
            Require(HiddenValue.RevealPassword(hidden, _secret, packet.Authenticator)!.SequenceEqual(password));
        }
    }

    private void CheckReply(RadiusPacket request)
    {
        // Accounting counts on its reply to fit.
        var isAccounting = request.Code == RadiusCode.AccountingRequest;
        var code = isAccounting ? RadiusCode.AccountingResponse : RadiusCode.AccessReject;
        if (!PacketBuilder.Reply(code, request, _secret).TryBuild(out var built))
        {
            Require(!isAccounting);
            return;
        }

        Require(RadiusPacket.TryParse(built.Bytes.Span, out var reply, out _));
        Require(reply.VerifyResponseAuthenticator(_secret, request));
        Require(isAccounting || reply.VerifyMessageAuthenticator(_secret, request) == MessageAuthenticatorStatus.Valid);
    }

    private void CheckValues(RadiusPacket packet)
    {
        foreach (var attribute in packet.Attributes)
        {
            var definition = RadiusDictionary.Find(attribute.Vendor, attribute.Type);
            if (definition is { IsSecret: true })
            {
                var salted = HiddenValue.HideSalted(attribute.Value, packet.Identifier, _secret, packet.Authenticator);
                Require(attribute.Value.SequenceEqual(HiddenValue.RevealSalted(salted, _secret, packet.Authenticator)));
                var revealed = HiddenValue.RevealSalted(attribute.Value, _secret, packet.Authenticator);
                Require(revealed is null || revealed.Length < attribute.Value.Length);
            }

            // A value is read as its own type and as another, since lengths that must agree are hard to mutate.
            CheckText(_oneOfEachType[packet.Identifier % _oneOfEachType.Length], attribute);
            if (definition is not null)
            {
                CheckText(definition, attribute);
            }
        }
    }

    /// <summary>What is shown can be typed into a policy, and what is typed can be sent.</summary>
    private static void CheckText(AttributeDefinition definition, RadiusAttribute attribute)
    {
        var shown = definition.Format(attribute.Value);
        Require(!shown.Any(char.IsControl));
        Require(!definition.TryParse(shown, out var same, out _) || definition.Format(same) == shown);
        if (definition.TryParse(attribute.AsText(), out var typed, out _))
        {
            var writer = new AttributeWriter();
            writer.Add(definition.Vendor, definition.Type, typed);
            Require(writer.Error is null);
        }
    }

    private void CheckRecord(RadiusPacket packet)
    {
        var stored = AttributeDecoder.WithoutSecrets(packet.Attributes);
        Require(AttributeList.Validate(stored) is null);
        Require(_decoder.Describe(stored).SequenceEqual(_decoder.Describe(packet.AttributeBytes)));
        foreach (var attribute in new AttributeList(stored))
        {
            Require(attribute.Value.IsEmpty || RadiusDictionary.Find(attribute.Vendor, attribute.Type) is not { IsSecret: true });
        }

        var connection = ConnectionReader.Read(packet, new() { Source = IPAddress.Loopback });
        Require(connection is { AuditSessionId: null or { Length: > 0 and <= 64 }, FramedIPv6Addresses.Count: <= 8 });
        Require(connection.Mac is not { Value: 0 } && !IPAddress.Any.Equals(connection.FramedAddress));
        Require(LoginProbe.Read(connection, packet, connection.RadiusUserName).Clues().All(clue => clue.Value.Length > 0));
        var record = AccountingHandler.Read(packet, connection);
        Require(packet.Attributes.GetInteger(AttributeType.AcctStatusType) is not { } status || (uint?)record?.Status == status);
        Require(record is null or { Delay: <= 7 * 86400, SessionTime: null or <= 10 * 365 * 86400 });
    }
}

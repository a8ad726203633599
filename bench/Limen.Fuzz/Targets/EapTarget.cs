using Limen.Eap;
using Limen.Eap.Methods;
using Limen.Eap.Tls;
using Limen.Fuzz.Eap;
using Org.BouncyCastle.Tls;

namespace Limen.Fuzz.Targets;

/// <summary>The first byte chooses the layer and the second its variant. The rest are the peer's messages.</summary>
internal sealed class EapTarget : ITarget
{
    private const byte Packet = 0, Attributes = 1, Tlvs = 2, Fragmenting = 3, Outside = 4, Inside = 5;

    /// <summary>The bits of a tunnel's variant.</summary>
    private const byte Ttls = 1, Tls13 = 2, Bound = 4;

    private const int LeastMtu = 64;

    public IEnumerable<byte[]> Seeds
    {
        get
        {
            var (name, password, result) = (Utf8("user1"), Utf8(Host.Password), PeapTlvs.Result(success: true));
            byte[] identity = [2, 0, 0, 0, 1, .. name], nak = [2, 0, 0, 0, 3];
            byte[] pap = [.. Avps.Encode(Avp.UserName, name), .. Avps.Encode(Avp.UserPassword, password)];
            byte[] chap = [.. Avps.Encode(Avp.MsChapChallenge, new byte[16]), .. Avps.Encode(Avp.MsChap2Response, new byte[50])];
            byte[] bound = [.. result, 0, PeapTlvs.CryptobindingType, 0, 56, 0, 0, 0, 1, .. new byte[52]];
            byte[] Gtc(byte[] tlvs) => Join([1, .. name], [3, 6], [6, .. password], Response(0, EapType.Extensions, tlvs));
            byte[] Inner(byte id, EapType type, byte[] data) => Avps.Encode(Avp.EapMessage, Response(id, type, data));
            byte[] Hello(ProtocolVersion version) => [2, 0, 0, 0, 25, 0, .. new TunnelClient(version).Hello()];
            return
            [
                [Packet, 0, .. Response(1, EapType.Identity, name)],
                [Attributes, 0, .. pap, .. chap],
                [Tlvs, 0, .. bound],
                [Fragmenting, 1, .. Join([0], [0xC0, 0, 0, 0, 5, 1, 2], [0x40, 3], [0, 4, 5])],
                [Fragmenting, 255, 0x40, .. new byte[200]],
                [Outside, 0, .. Join([], identity, [.. nak, 4], [2, 0, 0, 0, 4, 16, .. new byte[16]])],
                [Outside, 0, .. Join(identity, [.. nak, 13], [2, 0, 0, 0, 13, 0x40, 22])],
                [Outside, 0, .. Join(identity, Hello(ProtocolVersion.TLSv12), [2, 0, 0, 0, 25, 0])],
                [Outside, 99, .. Join(identity, Hello(ProtocolVersion.TLSv13), [2, 0, 0, 0, 25, 0])],
                [Inside, 0, .. Join([], Gtc(result))],
                [Inside, Tls13 | Bound, .. Gtc(bound)],
                [Inside, Tls13, .. Join([1, .. name], [26, 2, 0, 0, 59, 49, .. new byte[49], .. name], [26, 4])],
                [Inside, Ttls, .. pap],
                [Inside, Ttls | Tls13, .. chap],
                [Inside, Ttls, .. Join(
                    Inner(0, EapType.Identity, name), Inner(1, EapType.Nak, [6]), Inner(2, EapType.Gtc, password))],
            ];
        }
    }

    public void Run(byte[] input)
    {
        switch (input)
        {
            case [Packet, _, .. var bytes] when EapPacket.ParseResponse(bytes) is { } packet:
                Require(bytes.AsSpan().StartsWith(packet.Encode()));
                break;
            case [Attributes, _, .. var bytes] when UnlessRefused(() => Avps.Parse(bytes)) is { } avps:
                var known = Enum.GetValues<Avp>().Where(avp => avps[avp] is not null).ToList();
                var again = Avps.Parse([.. known.SelectMany(avp => Avps.Encode(avp, avps[avp]))]);
                Require(known.All(avp => again.Required(avp).SequenceEqual(avps.Required(avp))));
                break;
            case [Tlvs, _, .. var bytes] when UnlessRefused(() => PeapTlvs.Parse(bytes)) is { } tlvs:
                Require(!tlvs.IsSuccess || bytes.AsSpan().IndexOf(PeapTlvs.Result(success: true).AsSpan(1)) > 0);
                var copy = PeapTlvs.Parse([.. PeapTlvs.Result(tlvs.IsSuccess), .. tlvs.Cryptobinding ?? []]);
                Require(copy.IsSuccess == tlvs.IsSuccess && copy.Cryptobinding.AsSpan().SequenceEqual(tlvs.Cryptobinding));
                break;
            case [Fragmenting, var extra, .. var bytes]:
                CheckFragments(bytes, LeastMtu + extra);
                break;
            case [Outside, var extra, .. var bytes]:
                TalkOutside(Split(bytes), LeastMtu + extra);
                break;
            case [Inside, var variant, .. var bytes]:
                TalkInside(Split(bytes), variant);
                break;
        }
    }

    private static byte[] Response(byte identifier, EapType type, byte[] data) =>
        new EapPacket(EapCode.Response, identifier, type, data).Encode();

    private static T? UnlessRefused<T>(Func<T> read) where T : class
    {
        try
        {
            return read();
        }
        catch (EapException)
        {
            return null;
        }
    }

    /// <summary>The last message repeats for ever, so that a short input reaches the limits of a long conversation.</summary>
    private static Func<byte[]> Endless(List<byte[]> messages)
    {
        var next = 0;
        return () => [.. messages[Math.Min(next++, messages.Count - 1)]];
    }

    private static void CheckFragments(byte[] bytes, int mtu)
    {
        Fragments Over(Func<byte[], byte[]> answer) => new(EapType.Peap, new ScriptedChannel(answer), mtu);

        var (next, rounds) = (Endless(Split(bytes)), 0);
        var hostile = Over(_ => ++rounds <= EapServer.MaxRounds ? next() : [0]);
        var received = UnlessRefused(() => hostile.ExchangeAsync(new byte[LeastMtu * 2]).GetAwaiter().GetResult());
        Require(received is null or { Length: <= Fragments.MaxMessageLength });

        var sent = new Queue<byte[]>();
        Over(fragment =>
        {
            Require(EapPacket.HeaderLength + fragment.Length <= mtu);
            sent.Enqueue(fragment);
            return [0];
        }).ExchangeAsync(bytes).GetAwaiter().GetResult();
        Require(Over(_ => sent.Dequeue()).ReceiveAsync(sent.Dequeue()).Result.SequenceEqual(bytes));
    }

    private static void TalkOutside(List<byte[]> messages, int mtu)
    {
        var next = Endless(messages);
        Converse(new() { MaxPacketLength = mtu }, request =>
        {
            var message = next();
            if (message.Length >= 4)
            {
                Blend(message.AsSpan(1), [request?.Identifier ?? 0, (byte)(message.Length >> 8), (byte)message.Length]);
            }

            return message;
        });
    }

    private static void TalkInside(List<byte[]> messages, byte variant)
    {
        var (next, method) = (Endless(messages), (variant & Ttls) != 0 ? EapType.Ttls : EapType.Peap);
        var client = new TunnelClient((variant & Tls13) != 0 ? ProtocolVersion.TLSv13 : ProtocolVersion.TLSv12);
        Converse(new() { RequiresCryptobinding = (variant & Bound) != 0 }, request =>
        {
            switch (request)
            {
                case null:
                    return Response(0, EapType.Identity, []);
                case { Type: var offered } when offered != method:
                    return Response(request.Identifier, EapType.Nak, [(byte)method]);
                case { Data: [Fragments.Start] }:
                    return Response(request.Identifier, method, [0, .. client.Hello()]);
                default:
                    client.Receive(request.Data[1..]);
                    return Response(request.Identifier, method, [0, .. client.Send(client.IsOpen ? next() : [])]);
            }
        });
    }

    private static void Converse(Host host, Func<EapPacket?, byte[]> answer)
    {
        var (server, rounds) = (new EapServer(host), 0);
        var turn = server.ProcessAsync(answer(null)).GetAwaiter().GetResult();
        while (turn.Request is { } request)
        {
            Require(++rounds <= EapServer.MaxRounds && request.Encode().Length <= host.MaxPacketLength);
            turn = server.ProcessAsync(answer(request)).GetAwaiter().GetResult();
        }

        Require(turn.Succeeded != host.Failed);

        // The fuzzer cannot forge a cryptobinding.
        Require(turn.Succeeded
            ? host.SawRightPassword && !(host.RequiresCryptobinding && turn.Keys?.SessionId[0] == (byte)EapType.Peap)
            : turn.Keys is null);
    }
}

using Limen.Eap.Methods;
using Limen.Eap.Tls;

namespace Limen.Eap.Tests;

/// <summary>
/// Seeded property tests: what is well formed comes back, and what is damaged is read or refused, never a crash.
/// </summary>
public sealed class ParserTests
{
    private const int Cases = 3000;

    private readonly Random _random = new(3748);

    [Fact]
    public void An_EAP_response_survives_encoding_and_any_damage()
    {
        for (var i = 0; i < Cases; i++)
        {
            var bytes = new EapPacket(EapCode.Response, (byte)i, (EapType)_random.Next(256), Bytes(300)).Encode();
            Assert.Equal(bytes, EapPacket.ParseResponse([.. bytes, .. Bytes(4)])!.Encode());
            Assert.Null(EapPacket.ParseResponse(bytes.AsSpan(.._random.Next(bytes.Length))));

            var damaged = Damage(bytes);
            Assert.True(EapPacket.ParseResponse(damaged) is not { } read || damaged.AsSpan().StartsWith(read.Encode()));
        }
    }

    [Fact]
    public void AVPs_survive_encoding_and_any_damage() => AssertSomeAreRefused(() =>
    {
        var values = Enum.GetValues<Avp>().Where(_ => _random.Next(3) == 0).ToDictionary(avp => avp, _ => Bytes(20));
        byte[] bytes = [.. values.SelectMany(each => Avps.Encode(each.Key, each.Value))];
        var read = Avps.Parse(bytes);
        Assert.All(Enum.GetValues<Avp>(), avp => Assert.Equal(values.GetValueOrDefault(avp), read[avp]));
        return () => Avps.Parse(Damage(bytes));
    });

    [Fact]
    public void TLVs_survive_encoding_and_any_damage() => AssertSomeAreRefused(() =>
    {
        var (success, binding, optional) = (_random.Next(2) == 0, Cryptobinding.OfResumption(new byte[64]).Request(), Bytes(9));
        byte[] bytes = [0, 99, 0, (byte)optional.Length, .. optional, .. PeapTlvs.Result(success), .. binding];
        var read = PeapTlvs.Parse(bytes);
        Assert.Equal(success, read.IsSuccess);
        Assert.Equal(binding, read.Cryptobinding);
        return () => Assert.False(
            PeapTlvs.Parse(Damage(bytes)).Cryptobinding is { } tlv && Cryptobinding.OfResumption(new byte[64]).Verify(tlv));
    });

    [Fact]
    public void Fragments_fit_the_link_and_join_up_again_and_survive_any_damage() => AssertSomeAreRefused(() =>
    {
        var (message, limit) = (Bytes(1500), _random.Next(60, 1021));
        var sending = new Script([]);
        Finish(new Fragments(EapType.Peap, sending, limit).ExchangeAsync(message));
        Assert.All(sending.Sent, fragment => Assert.InRange(fragment.Length + EapPacket.HeaderLength, 6, limit));
        Assert.Equal(message, Join(sending.Sent));
        return () => Assert.InRange(Join([.. sending.Sent.Select(Damage)]).Length, 0, message.Length + (4 * sending.Sent.Count));
    });

    private static byte[] Join(List<byte[]> fragments) =>
        Finish(new Fragments(EapType.Peap, new Script(new(fragments.Skip(1))), 1020).ReceiveAsync(fragments[0]));

    // A script never makes its caller wait.
    private static byte[] Finish(Task<byte[]> task) => task.GetAwaiter().GetResult();

    private static void AssertSomeAreRefused(Func<Action> makeCase)
    {
        var refusals = Enumerable.Range(0, Cases).Select(_ => Record.Exception(makeCase())).OfType<Exception>().ToList();
        Assert.All(refusals, refusal => Assert.IsType<EapException>(refusal));
        Assert.InRange(refusals.Count, 1, Cases - 1);
    }

    private byte[] Bytes(int most)
    {
        var bytes = new byte[_random.Next(most + 1)];
        _random.NextBytes(bytes);
        return bytes;
    }

    private byte[] Damage(byte[] bytes)
    {
        var damaged = bytes[..(_random.Next(3) == 0 ? _random.Next(bytes.Length) : bytes.Length)];
        for (var hits = _random.Next(3); hits > 0 && damaged.Length > 0; hits--)
        {
            damaged[_random.Next(Math.Min(damaged.Length, _random.Next(2) == 0 ? 8 : 200))] = (byte)_random.Next(256);
        }

        return damaged;
    }

    /// <summary>Gives these answers, and after them acknowledgements.</summary>
    private sealed class Script(Queue<byte[]> answers) : IEapChannel
    {
        public List<byte[]> Sent { get; } = [];

        public Task<EapPacket> AskAsync(EapType type, byte[] data)
        {
            Sent.Add(data);
            return Task.FromResult(new EapPacket(EapCode.Response, 0, type, answers.TryDequeue(out var answer) ? answer : [0]));
        }
    }
}

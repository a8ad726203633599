using Limen.Core.Attempts;
using Limen.Core.Policy;
using Limen.Eap.Methods;
using Limen.Eap.MsChap;
using Limen.Eap.Tests.Support;
using Limen.Radius;
using Org.BouncyCastle.Tls;

namespace Limen.Eap.Tests;

public sealed class MisbehavingPeerTests : IDisposable
{
    private static readonly byte[] Success = PeapTlvs.Result(success: true);

    private readonly Site _site = new();
    private readonly Peer _peer;

    public MisbehavingPeerTests() => _peer = new(_site);

    [Fact]
    public async Task The_scripted_peer_is_admitted_when_it_behaves()
    {
        var tunnel = await OpenAsync(EapType.Peap);
        await tunnel.SendGtcAsync();
        await tunnel.SendTlvsAsync(Success);

        _peer.AssertAccepted();
        Assert.Equal("TLSv1.2", _site.Last.TlsVersion);
        Assert.StartsWith("TLS_ECDHE_ECDSA_WITH_", _site.Last.TlsCipher);
        Assert.Equal(0, _site.OpenConversations);
    }

    [Fact]
    public async Task It_cannot_skip_its_identity()
    {
        await _peer.RespondAsync(EapType.Md5, [16, .. new byte[16]]);

        _peer.AssertRejected(Step.EapInvalid);
    }

    [Theory]
    [InlineData(EapCode.Success)]
    [InlineData(EapCode.Request)]
    public async Task It_cannot_speak_as_the_server(EapCode code)
    {
        await _peer.BeginAsync();
        await _peer.SendAsync(new EapPacket(code, _peer.Received[1], EapType.Peap, [0]).Encode());

        _peer.AssertRejected(Step.EapInvalid);
    }

    [Theory]
    [InlineData(EapType.Peap)]
    [InlineData(EapType.Ttls)]
    [InlineData(EapType.Tls)]
    public async Task It_cannot_skip_the_handshake(EapType method)
    {
        await _peer.BeginAsync(method);
        await _peer.RespondAsync(method, 0);

        _peer.AssertRejected(Step.EmptyTlsMessage);
    }

    [Fact]
    public async Task It_cannot_skip_the_login_inside_TTLS()
    {
        await (await OpenAsync(EapType.Ttls)).ExchangeAsync();

        _peer.AssertRejected(Step.EmptyTlsMessage);
    }

    [Fact]
    public async Task It_cannot_claim_success_in_place_of_the_inner_login()
    {
        var tunnel = await OpenAsync(EapType.Peap);
        await tunnel.ExchangeAsync();
        await tunnel.SendTlvsAsync(Success);

        _peer.AssertRejected(Step.EapInvalid);
    }

    [Fact]
    public async Task It_cannot_acknowledge_an_MSCHAPv2_success_that_was_never_sent()
    {
        var tunnel = await OpenAsync(EapType.Peap);
        await tunnel.ExchangeAsync();
        await tunnel.ExchangeAsync([(byte)EapType.Identity, .. "user1"u8]);
        await tunnel.ExchangeAsync((byte)EapType.MsChapV2, 3);

        _peer.AssertRejected(Step.EapInvalid);
    }

    [Fact]
    public async Task It_cannot_answer_a_failure_with_success()
    {
        var tunnel = await OpenAsync(EapType.Peap);
        await tunnel.SendGtcAsync("Wrong-pass-1");
        await tunnel.SendTlvsAsync(Success);

        _peer.AssertRejected(Step.WrongPassword);
    }

    [Fact]
    public async Task It_cannot_choose_the_challenge_of_TTLS_MSCHAPv2()
    {
        var zeros = new byte[16];
        var response = MsChapV2.NtResponse(MsChapV2.ChallengeHash(zeros, zeros, "user1"u8), MsChapV2.NtHash(Site.Password));

        await (await OpenAsync(EapType.Ttls)).ExchangeAsync(
        [
            .. Avps.Encode(Avp.UserName, "user1"u8), .. Avps.Encode(Avp.MsChapChallenge, zeros),
            .. Avps.Encode(Avp.MsChap2Response, [.. new byte[26], .. response]),
        ]);

        _peer.AssertRejected(Step.EapInvalid);
    }

    [Theory]
    [InlineData("reflected", Step.CryptobindingWrong)]
    [InlineData("wrong", Step.CryptobindingWrong)]
    [InlineData("missing", Step.CryptobindingMissing)]
    [InlineData("failure", Step.ClientRefusedResult)]
    public async Task A_bad_last_message_overrules_the_right_password(string kind, Step reason)
    {
        _site.ChangeProtocols(protocols => protocols with { RequireCryptobinding = true });
        var tunnel = await OpenAsync(EapType.Peap);
        var binding = (await tunnel.SendGtcAsync())[^60..];

        await tunnel.SendTlvsAsync(kind switch
        {
            "reflected" => [.. Success, .. binding],
            "wrong" => [.. Success, .. binding[..7], 1, .. binding[8..]],
            "missing" => Success,
            _ => PeapTlvs.Result(success: false),
        });

        _peer.AssertRejected(reason);
        Assert.Empty(_site.Last.AuthorizationProfiles);
    }

    [Fact]
    public async Task It_cannot_replay_a_message_within_the_conversation_or_after_it()
    {
        await OpenAsync(EapType.Ttls);
        await _peer.SendAsync(_peer.Sent);
        _peer.AssertRejected(Step.EapInvalid);

        await (await OpenAsync(EapType.Ttls)).SendPapAsync();
        _peer.AssertAccepted();
        var login = _peer.Sent;
        await _peer.SendAsync(login);
        _peer.AssertRejected(Step.ConversationGone);

        await OpenAsync(EapType.Ttls);
        await _peer.RespondAsync(EapType.Ttls, login[5..]);
        await _peer.RespondAsync(EapType.Ttls, 0);
        _peer.AssertRejected(Step.TtlsHandshakeFailed);
    }

    [Theory]
    [InlineData(1, EapServer.MaxRounds)]
    [InlineData(1000, 33)]
    public async Task Endless_fragments_are_cut_off(int size, int expectedRounds)
    {
        await _peer.BeginAsync();
        var rounds = 0;
        for (; _peer.Code == RadiusCode.AccessChallenge && rounds < 1000; rounds++)
        {
            await _peer.RespondAsync(EapType.Peap, [0x40, .. new byte[size]]);
        }

        _peer.AssertRejected(Step.EapLimitExceeded);
        Assert.Equal(expectedRounds, rounds);
        Assert.InRange(_site.Last.Steps.Count, 1, 64);
    }

    [Fact]
    public async Task It_cannot_go_round_in_Naks()
    {
        await _peer.BeginAsync(EapType.Tls);
        await _peer.RespondAsync(EapType.Nak, (byte)EapType.Peap);

        _peer.AssertRejected(Step.EapMethodNotImplemented);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task EAP_TLS_needs_a_certificate_and_its_key(bool tls13)
    {
        var version = tls13 ? ProtocolVersion.TLSv13 : ProtocolVersion.TLSv12;
        var (own, other) = (Site.Authority.Issue("pc1"), Site.Authority.Issue("pc2"));

        await new Tunnel(_peer, EapType.Tls) { Version = version }.OpenAsync();
        _peer.AssertRejected(Step.NoClientCertificate);

        await new Tunnel(_peer, EapType.Tls) { Version = version, Identity = (other, own) }.OpenAsync();
        _peer.AssertRejected(Step.EapTlsHandshakeFailed);

        await new Tunnel(_peer, EapType.Tls) { Version = version, Identity = (own, own) }.OpenAsync();
        await _peer.RespondAsync(EapType.Tls, 0);
        _peer.AssertAccepted();
    }

    [Fact]
    public async Task Only_allowed_methods_are_spoken_and_the_preferred_is_offered_first()
    {
        _site.ChangeProtocols(
            each => each with { Allowed = [Protocol.PeapMsChapV2, Protocol.TtlsEapGtc], Preferred = Protocol.TtlsPap });
        await _peer.RespondAsync(EapType.Identity);
        Assert.Equal(EapType.Ttls, _peer.Offered);

        await _peer.BeginAsync(EapType.Tls);
        _peer.AssertRejected(Step.EapTlsNotAllowed);

        await (await OpenAsync(EapType.Ttls)).SendPapAsync();
        _peer.AssertRejected(Step.InnerMethodNotAllowed);

        var tunnel = await OpenAsync(EapType.Peap);
        await tunnel.ExchangeAsync();
        await tunnel.ExchangeAsync([(byte)EapType.Identity, .. "user1"u8]);
        await tunnel.ExchangeAsync((byte)EapType.Nak, (byte)EapType.Gtc);
        _peer.AssertRejected(Step.InnerMethodNotAllowed);

        _site.ChangeProtocols(each => each with { Allowed = [Protocol.Pap], Preferred = null });
        await _peer.BeginAsync();
        _peer.AssertRejected(Step.NoEapMethodAllowed);
    }

    public void Dispose()
    {
        _peer.Dispose();
        _site.Dispose();
    }

    private Task<Tunnel> OpenAsync(EapType method) => new Tunnel(_peer, method).OpenAsync();
}

using System.Text;
using Limen.Core.Attempts;
using Limen.Core.Certificates;
using Limen.Core.Policy;
using Limen.Eap.Methods;
using Limen.Eap.Tests.Support;
using Limen.Eap.Tls;

namespace Limen.Eap.Tests;

public sealed class ResumptionTests : IDisposable
{
    private readonly Site _site = new();
    private readonly Peer _peer;

    public ResumptionTests() => _peer = new(_site);

    [Fact]
    public async Task A_login_is_resumed_until_its_session_is_too_old()
    {
        var first = await LogInAsync();

        _site.Time.Advance(SessionCache.Lifetime * 0.75);
        Assert.True((await ResumeAsync(first)).IsResumed);
        _peer.AssertAccepted();

        _site.Time.Advance(SessionCache.Lifetime * 0.5);
        Assert.False((await ResumeAsync(first)).IsResumed);
    }

    [Fact]
    public async Task A_login_that_failed_or_was_left_unfinished_is_not_resumed()
    {
        var unfinished = await new Tunnel(_peer, EapType.Ttls).OpenAsync();
        Assert.False((await ResumeAsync(unfinished)).IsResumed);

        var failed = await LogInAsync("Wrong-pass-1");
        Assert.False((await ResumeAsync(failed)).IsResumed);
    }

    [Fact]
    public async Task A_login_that_authorization_refused_is_not_resumed()
    {
        var admitted = await LogInAsync();
        _site.Change(edit =>
        {
            var set = edit.Config.All<PolicySet>().Single();
            var deny = new AuthorizationRule { Name = Rule.DefaultName, ProfileIds = [AuthorizationProfile.DenyId] };
            edit.Put(set with { Authorization = [deny] });
        });

        await ResumeAsync(admitted);
        _peer.AssertRejected(Step.DeniedByAuthorization);

        var refused = await LogInAsync();
        _peer.AssertRejected(Step.DeniedByAuthorization);
        Assert.False((await ResumeAsync(refused)).IsResumed);
    }

    [Theory]
    [InlineData(Step.UserDisabled)]
    [InlineData(Step.WrongPassword)]
    public async Task A_change_to_the_account_ends_resumption(Step reason)
    {
        var first = await LogInAsync();
        _site.ChangeUser(
            user => reason == Step.UserDisabled ? user with { Enabled = false } : user with { Password = new("Other-pass-2") });

        await ResumeAsync(first);

        _peer.AssertRejected(reason);
        Assert.False((await ResumeAsync(first)).IsResumed);
    }

    [Fact]
    public async Task PEAP_asks_for_the_password_again_when_the_earlier_one_no_longer_holds()
    {
        var first = await new Tunnel(_peer, EapType.Peap).OpenAsync();
        await first.SendGtcAsync();
        await first.SendTlvsAsync(PeapTlvs.Result(success: true));
        _site.ChangeUser(user => user with { Password = new("Other-pass-2") });

        var second = await ResumeAsync(first, EapType.Peap);
        await second.ExchangeAsync([(byte)EapType.Identity, .. "user1"u8]);
        await second.ExchangeAsync((byte)EapType.Nak, (byte)EapType.Gtc);
        await second.ExchangeAsync([(byte)EapType.Gtc, .. "Other-pass-2"u8]);
        await second.SendTlvsAsync(PeapTlvs.Result(success: true));

        Assert.True(second.IsResumed);
        _peer.AssertAccepted();
    }

    [Fact]
    public async Task A_certificate_that_has_been_revoked_since_is_refused()
    {
        var certificate = Site.Authority.Issue("pc1");
        var first = await new Tunnel(_peer, EapType.Tls) { Identity = (certificate, certificate) }.OpenAsync();
        await first.ExchangeAsync();
        _peer.AssertAccepted();
        var list = RevocationList.Parse(Encoding.ASCII.GetBytes(Site.Authority.Revoke(5, certificate)));
        _site.Change(edit => edit.Put(edit.Config.All<TrustedCertificate>().Single().With(list)));

        Assert.True((await ResumeAsync(first, EapType.Tls)).IsResumed);

        _peer.AssertRejected(Step.CertificateRevoked);
        Assert.False((await ResumeAsync(first, EapType.Tls)).IsResumed);
    }

    [Fact]
    public async Task A_session_belongs_to_its_method()
    {
        Assert.False((await ResumeAsync(await LogInAsync(), EapType.Tls)).IsResumed);

        _peer.AssertRejected(Step.NoClientCertificate);
    }

    [Fact]
    public async Task A_client_without_the_extended_master_secret_logs_in_and_is_given_no_session()
    {
        var tunnel = await new Tunnel(_peer, EapType.Ttls) { UsesExtendedMasterSecret = false }.OpenAsync();
        await tunnel.SendPapAsync();

        _peer.AssertAccepted();
        Assert.Null(new Tunnel(_peer, EapType.Ttls) { Resumes = tunnel }.GetSessionToResume());
    }

    public void Dispose()
    {
        _peer.Dispose();
        _site.Dispose();
    }

    private async Task<Tunnel> LogInAsync(string password = Site.Password)
    {
        var tunnel = await new Tunnel(_peer, EapType.Ttls).OpenAsync();
        await tunnel.SendPapAsync(password);
        return tunnel;
    }

    private Task<Tunnel> ResumeAsync(Tunnel earlier, EapType method = EapType.Ttls)
    {
        var tunnel = new Tunnel(_peer, method) { Resumes = earlier };
        Assert.NotNull(tunnel.GetSessionToResume());
        return tunnel.OpenAsync();
    }
}

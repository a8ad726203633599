using Limen.Core.Configuration;
using Limen.Core.Policy;

namespace Limen.Web.Tests.PolicyApi;

/// <summary>The ERS resources that policy sets and rules name.</summary>
public sealed class ResultResourceTests : PolicyTest
{
    [Theory]
    [InlineData(Json)]
    [InlineData(Xml)]
    public async Task WritingBackWhatWasReadLosesNothing(string type)
    {
        await ChangeAsync(edit =>
        {
            edit.Put(new AuthorizationProfile
            {
                Name = "Guest",
                Role = "guest",
                IdleSeconds = 60,
                ReauthenticateSeconds = 86400,
                Vlan = new("guests", 1),
                Redirect = new("https://portal.example.com:8443/in?m={mac}", "WEB"),
                Items = [new("Cisco", "cisco-av-pair", "a=b"), new("Radius", "Reply-Message", "UserName", "Network Access")],
            });
            edit.Put(new AllowedProtocols { Name = "Gtc", Allowed = [Protocol.TtlsEapGtc], Preferred = Protocol.TtlsPap });
        });
        await CheckAsync<AuthorizationProfile>("authorizationprofile");
        await CheckAsync<AllowedProtocols>("allowedprotocols");
        await CheckAsync<IdentitySequence>("idstoresequence");

        async Task CheckAsync<T>(string resource) where T : Entity
        {
            foreach (var before in Server.Config.Current.All<T>())
            {
                var path = $"{resource}/{before.Id}";
                (await SendAsync("PUT", path, (await GetAsync(path, type)).Text, type)).Expect(200);
                Assert.Equal<Entity>(before, Stored<T>(before.Name) with { Extras = null });
            }
        }
    }

    [Fact]
    public async Task ARedirectionHasAnEffectOnlyWithAHost()
    {
        const string Path = "authorizationprofile/name/Web";
        await ErsAsync("POST", "authorizationprofile", 201, """
            {'AuthorizationProfile':{'name':'Web','webRedirection':{'WebRedirectionType':'HotSpot','acl':'WEB','portalName':'P'}}}
            """);
        Assert.Null(Stored<AuthorizationProfile>("Web").Redirect);
        await ErsAsync("PATCH", Path, 400, "{'AuthorizationProfile':{'webRedirection':{'staticIPHostNameFQDN':'a@b/c'}}}");
        await ErsAsync(
            "PATCH", Path, 200, "{'AuthorizationProfile':{'webRedirection':{'staticIPHostNameFQDN':'p.example.com'}}}");
        Assert.Equal(
            new("https://p.example.com/?mac={mac}&session={session}", "WEB"), Stored<AuthorizationProfile>("Web").Redirect);
        Assert.Equal("P", (string?)(await GetAsync(Path)).Json["webRedirection"]!["portalName"]);
    }

    [Fact]
    public async Task ProtocolsFollowTheirFlags()
    {
        const string Path = "allowedprotocols/name/P";
        await ErsAsync("POST", "allowedprotocols", 201, """
            {'AllowedProtocols':{'name':'P','allowChap':true,'allowLeap':true,'allowPreferredEapProtocol':true,
             'preferredEapProtocol':'TEAP','allowPeap':true,'peap':{'allowPeapEapGtc':true,'allowPeapEapGtcPwdChangeRetries':2},
             'eapTtls':{'eapTtlsPapAscii':true}}}
            """);
        var read = (await GetAsync(Path)).Json;
        Assert.Equal([Protocol.Chap, Protocol.PeapGtc], Stored<AllowedProtocols>("P").Allowed.ToArray());
        Assert.Equal("true TEAP", $"{read["allowLeap"]} {read["preferredEapProtocol"]}");
        Assert.Equal(2, (int?)read["peap"]!["allowPeapEapGtcPwdChangeRetries"]);
        Assert.Null(read["eapTtls"]);
        (await ErsAsync("PATCH", Path, 400, "{'AllowedProtocols':{'peap':{'allowPeapEapGtc':false}}}"))
            .Expect(400, "needs one of");
        await ErsAsync("PATCH", Path, 200, "{'AllowedProtocols':{'allowPeap':false}}");
        Assert.Equal([Protocol.Chap], Stored<AllowedProtocols>("P").Allowed.ToArray());
    }

    [Fact]
    public async Task ASequenceIsInTheOrderOfItsNumbers()
    {
        await ErsAsync("POST", "idstoresequence", 201, """
            {'IdStoreSequence':{'name':'S',
             'idSeqItem':[{'idstore':'Internal Users','order':2},{'idstore':'Guest Users','order':1}]}}
            """);
        Assert.Equal([InternalSource.Guests.Id, InternalSource.Users.Id], Stored<IdentitySequence>("S").StoreIds.ToArray());
        (await ErsAsync("POST", "idstoresequence", 400, "{'IdStoreSequence':{'name':'T'}}")).Expect(400, "idSeqItem");
    }

    private T Stored<T>(string name) where T : Entity => Server.Config.Current.All<T>().Find(name)!;
}

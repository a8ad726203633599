using System.Net;

namespace Limen.EndToEnd.Tests;

/// <summary>A policy that is built through the APIs alone, and what RADIUS then answers.</summary>
public sealed class PolicyApiTests(ErsLab lab) : IClassFixture<ErsLab>
{
    private const string Ers = "/ers/config/", Sets = "/api/v1/policy/network-access/policy-set";
    private const string Pair = "Cisco-AVPair", Download = $"{Pair} = \"aaa:event=acl-download\"";

    private static readonly string[] Lines =
        [.. Enumerable.Range(1, 300).Select(port => $"permit tcp any host 192.0.2.1 eq {port}")];

    [Fact]
    public async Task A_group_gets_its_vlan_and_downloads_a_long_acl()
    {
        var acl = await CreateAclAsync("staff-acl-1", "IPV4", Lines);
        var rules = await GiveAsync("Staff", "02:00:5E:20:00:01", "'vlan':{'nameID':'42'},'daclName':'staff-acl-1'");
        var accept = await LogInAsync("02:00:5E:20:00:01");
        Assert.Equal(["42"], accept["Tunnel-Private-Group-Id:0"]);
        var (name, (pairs, rounds)) = (AclName(accept), await DownloadAsync(AclName(accept)));
        Assert.Equal(Lines.Select((line, index) => $"ip:inacl#{index + 1}={line}"), pairs);
        Assert.InRange(rounds, 4, 6);

        Assert.Equal(1, (int)(await lab.SendAsync("GET", rules, 200))["response"]![0]!["rule"]!["hitCounts"]!);
        await lab.SendAsync("POST", $"{rules}/reset-hitcount", 200);
        Assert.Equal(0, (int)(await lab.SendAsync("GET", rules, 200))["response"]![0]!["rule"]!["hitCounts"]!);

        // An edit in the middle of a download ends it, so that no device joins two versions.
        var state = $"State = {(await AskAsync(name, Download))["State"][0]}";
        await lab.SendAsync("PATCH", acl, 200, "{'DownloadableAcl':{'description':'The lines stay'}}");
        Assert.Equal("Access-Challenge", (await AskAsync(name, Download, state)).Type);
        await lab.SendAsync("PATCH", acl, 200, "{'DownloadableAcl':{'dacl':'deny ip any any\\r\\n\\r\\n'}}");
        Assert.Equal("Access-Reject", (await AskAsync(name, Download, state)).Type);
        Assert.Equal("Access-Reject", (await AskAsync(name, Download)).Type);
        Assert.Equal(["ip:inacl#1=deny ip any any"], (await DownloadAsync(AclName(await LogInAsync("02:00:5E:20:00:01")))).Pairs);
    }

    [Fact]
    public async Task An_ipv6_acl_is_downloaded_and_bad_requests_for_it_are_refused()
    {
        await CreateAclAsync("six", "IPV6", ["permit ipv6 any any"]);
        await GiveAsync("Six", "02:00:5E:20:00:02", "'ipv6DaclName':'six'");
        var name = AclName(await LogInAsync("02:00:5E:20:00:02"));
        Assert.StartsWith("#ACSACL#-IPV6-six-", name, StringComparison.Ordinal);
        Assert.Equal(["ipv6:inacl#1=permit ipv6 any any"], (await DownloadAsync(name)).Pairs);

        (string Name, string[] More)[] refused =
        [
            (name, []),
            (name, [Download, "State = 0x00000001"]),
            (name, [Download, "State = 0xffffffff"]),
            (name, [Download, "State = 0x00"]),
            (name.Replace("-IPV6-", "-IP-", StringComparison.Ordinal), [Download]),
            (name.Replace("six", "ten", StringComparison.Ordinal), [Download]),
            ("#ACSACL#", [Download]),
            ("#ACSACL#-IP--", [Download]),
        ];
        foreach (var request in refused)
        {
            var answer = await AskAsync(request.Name, request.More);
            Assert.True(
                answer.Type == "Access-Reject" && answer[Pair].Length == 0, $"{request.Name} {string.Join(' ', request.More)}");
        }
    }

    [Fact]
    public async Task Quarantine_sends_a_coa_and_decides_the_next_login()
    {
        const string Mac = "02:00:5E:20:00:03";
        using var standIn = new StandInSwitch();
        await standIn.StartAsync(ErsLab.Secret, IPAddress.Loopback);
        await lab.SendAsync(
            "PATCH", $"{Ers}networkdevice/name/loopback", 200, $"{{'NetworkDevice':{{'coaPort':{standIn.Port}}}}}");
        await GiveAsync("Desks", Mac, "'vlan':{'nameID':'10'}");
        Assert.Equal(["10"], (await LogInAsync(Mac))["Tunnel-Private-Group-Id:0"]);
        await lab.Radclient.AccountAsync(
            "Acct-Status-Type = Start", "Acct-Session-Id = \"q1\"", $"Calling-Station-Id = \"{Mac}\"",
            "NAS-IP-Address = 127.0.0.1");

        await lab.SendAsync(
            "PUT", $"{Ers}ancendpoint/apply", 204, $"{{'ErsAncEndpoint':{{'macAddress':'{Mac}','policyName':'Quarantine'}}}}");
        await Eventually.TrueAsync("the CoA", () => standIn.Received(IPAddress.Loopback).Count == 1);
        Assert.Contains("subscriber:command=reauthenticate", standIn.Received(IPAddress.Loopback)[0][Pair]);
        await lab.SendAsync(
            "PUT",
            $"{Ers}authorizationprofile/name/ANC_Quarantine",
            200,
            "{'AuthorizationProfile':{'name':'ANC_Quarantine','vlan':{'nameID':'666'}}}");
        Assert.Equal(["666"], (await LogInAsync(Mac))["Tunnel-Private-Group-Id:0"]);

        var answer = await lab.Server.Api.Http.GetStringAsync($"/ise/eps/UnQuarantineByMAC_S/{Mac}");
        Assert.Equal("<EPS_RESULT><status>Success</status><errorCode>0</errorCode></EPS_RESULT>", answer);
        Assert.Equal(2, standIn.Received(IPAddress.Loopback).Count);
        Assert.Equal(["10"], (await LogInAsync(Mac))["Tunnel-Private-Group-Id:0"]);
    }

    private static string AclName(PrintedPacket accept) =>
        accept[Pair].Single(pair => pair.StartsWith("ACS:CiscoSecure-Defined-ACL=", StringComparison.Ordinal)).Split('=', 2)[1];

    private static string Test(string dictionary, string attribute, string comparison, string value) =>
        $"{{'conditionType':'ConditionAttributes','dictionaryName':'{dictionary}','attributeName':'{attribute}',"
        + $"'operator':'{comparison}','attributeValue':'{value}'}}";

    private Task<string> CreateAclAsync(string name, string type, string[] lines) =>
        CreateAsync(
            "downloadableacl", "DownloadableAcl", $"'name':'{name}','daclType':'{type}','dacl':'{string.Join("\\n", lines)}'");

    private async Task<string> CreateAsync(string resource, string root, string fields) =>
        (string)(await lab.SendAsync("POST", Ers + resource, 201, $"{{'{root}':{{{fields}}}}}"))!;

    /// <summary>Makes a group of one endpoint, and a set whose rule gives it a profile. Returns the rules' path.</summary>
    private async Task<string> GiveAsync(string name, string mac, string profile)
    {
        var group = (await CreateAsync("endpointgroup", "EndPointGroup", $"'name':'{name}'")).Split('/')[^1];
        await CreateAsync("endpoint", "ERSEndPoint", $"'mac':'{mac}','groupId':'{group}'");
        await CreateAsync("authorizationprofile", "AuthorizationProfile", $"'name':'{name}',{profile}");
        await CreateAsync("allowedprotocols", "AllowedProtocols", $"'name':'{name}','processHostLookup':true");
        var fromMac = Test("Radius", "Calling-Station-Id", "macEquals", mac);
        var made = await lab.SendAsync("POST", Sets, 201, $"{{'name':'{name}','serviceName':'{name}','condition':{fromMac}}}");
        var set = $"{Sets}/{made["response"]!["id"]}";
        await lab.SendAsync("POST", $"{set}/authentication", 201, """
            {'rule':{'name':'MAB','condition':{'conditionType':'ConditionReference','name':'Wired_MAB'}},
             'identitySourceName':'Internal Endpoints'}
            """);
        var inGroup = Test("IdentityGroup", "Name", "equals", $"Endpoint Identity Groups:{name}");
        await lab.SendAsync(
            "POST", $"{set}/authorization", 201, $"{{'rule':{{'name':'r','condition':{inGroup}}},'profile':['{name}']}}");
        return $"{set}/authorization";
    }

    private Task<PrintedPacket> LogInAsync(string mac) => AskAsync(
        mac, $"User-Password = \"{mac}\"", $"Calling-Station-Id = \"{mac}\"",
        "Service-Type = Call-Check", "NAS-Port-Type = Ethernet");

    private Task<PrintedPacket> AskAsync(string name, params string[] more) =>
        lab.Radclient.AuthenticateAsync([$"User-Name = \"{name}\"", "NAS-IP-Address = 127.0.0.1", .. more]);

    private async Task<(List<string> Pairs, int Rounds)> DownloadAsync(string name)
    {
        var answer = await AskAsync(name, Download);
        var (pairs, rounds) = (answer[Pair].ToList(), 1);
        for (; answer.Type == "Access-Challenge"; rounds++)
        {
            answer = await AskAsync(name, Download, $"State = {answer["State"].Single()}");
            pairs.AddRange(answer[Pair]);
        }

        Assert.Equal("Access-Accept", answer.Type);
        return (pairs, rounds);
    }
}

namespace Limen.EndToEnd.Tests;

/// <summary>In a spelling, each <c>x</c> or <c>X</c> stands for the next digit of the MAC, in that case.</summary>
[Collection(nameof(Lab))]
public sealed class MabTests(Lab lab)
{
    private const string Bare = "xxxxxxxxxxxx";
    private const string Dashed = "XX-XX-XX-XX-XX-XX";
    private const string Colons = "XX:XX:XX:XX:XX:XX";

    public static TheoryData<string> Spellings { get; } =
    [
        .. new[] { Bare, Dashed, Colons, "xxxx.xxxx.xxxx", "xxxx-xxxx-xxxx", "xxxxxx-xxxxxx" }
            .SelectMany(spelling => new[] { spelling.ToLowerInvariant(), spelling.ToUpperInvariant() }),
    ];

    [Theory]
    [InlineData("Cisco IOS", Bare, Dashed, "User-Password = \"NAME\"", "Call-Check", "Ethernet")]
    [InlineData("Cisco IOS, fixed password", Bare, Dashed, "User-Password = \"one-for-all\"", "Call-Check", "Ethernet")]
    [InlineData("Cisco WLC, Meraki", Bare, "xx-xx-xx-xx-xx-xx", "User-Password = \"NAME\"", "Call-Check", "Wireless-802.11")]
    [InlineData("Aruba controller", Bare, "XXXXXXXXXXXX", "User-Password = \"NAME\"", "Login-User", "Wireless-802.11")]
    [InlineData("Aruba switch", Bare, "xx-xx-xx-xx-xx-xx", "CHAP-Password = \"NAME\"", "Call-Check", "Ethernet")]
    [InlineData("Juniper EX", Bare, Dashed, "User-Password = \"NAME\"", null, "Ethernet")]
    [InlineData("Dell N-series", Colons, Colons, "CHAP-Password = \"NAME\"", "Call-Check", "Ethernet")]
    [InlineData("MikroTik", Colons, Dashed, "User-Password = \"NAME\"", "Framed-User", "Wireless-802.11")]
    [InlineData("MikroTik, empty password", Colons, Dashed, "User-Password = \"\"", "Framed-User", "Wireless-802.11")]
    [InlineData("MikroTik, no password", Colons, Dashed, null, "Framed-User", "Wireless-802.11")]
    [InlineData("hostapd, UniFi", Bare, Dashed, "User-Password = \"NAME\"", null, "Wireless-802.11")]
    public async Task Each_vendors_form_is_recognised(
        string vendor, string name, string station, string? credential, string? service, string portType)
    {
        var mac = lab.NewMac();
        string?[] attributes =
        [
            $"User-Name = \"{Spell(name, mac)}\"",
            $"Calling-Station-Id = \"{Spell(station, mac)}\"",
            credential?.Replace("NAME", Spell(name, mac)),
            service is null ? null : $"Service-Type = {service}",
            $"NAS-Port-Type = {portType}",
            $"NAS-Identifier = \"{vendor}\"",
        ];

        var reply = await lab.Radclient().AuthenticateAsync(attributes.OfType<string>());

        Assert.Equal("Access-Accept", reply.Type);
        var attempt = Assert.Single(await lab.Api.AttemptsAsync(mac));
        Assert.Equal("mab", attempt.Text("authentication_method"));
        Assert.Equal("Lookup", attempt.Text("authentication_protocol"));
        attempt.AssertSteps($"11001,{(service == "Call-Check" ? 11027 : 11028)},24209,24211,22037,11002");
    }

    [Theory]
    [MemberData(nameof(Spellings))]
    public async Task Every_spelling_is_the_same_endpoint(string spelling)
    {
        var mac = lab.NewMac();
        var spelled = Spell(spelling, mac);

        var reply = await lab.Radclient().AuthenticateAsync(
            $"User-Name = \"{spelled}\"", $"User-Password = \"{spelled}\"", $"Calling-Station-Id = \"{spelled}\"");

        Assert.Equal("Access-Accept", reply.Type);
        var session = await lab.Api.GetAsync($"Session/MACAddress/{spelled}");
        Assert.Equal(mac, session.Text("calling_station_id"));
        Assert.Equal(spelled, session.Text("orig_calling_station_id"));
    }

    [Fact]
    public async Task Having_been_seen_does_not_enrol_an_endpoint()
    {
        var stranger = new Station(lab.Server, lab.NewDevice(), "02:99:99:99:99:01");

        Assert.Equal("Access-Reject", (await stranger.MabAsync()).Type);
        Assert.Equal("Access-Reject", (await stranger.MabAsync()).Type);

        var attempt = await stranger.LatestAttemptAsync();
        Assert.Equal("22056", attempt.FailureId());
        attempt.AssertSteps("11027,24209,24217,22056,11003");
    }

    [Fact]
    public async Task An_enrolled_MAC_as_the_user_name_does_not_admit_another_endpoint()
    {
        var name = Spell(Bare, lab.NewMac());
        var stranger = new Station(lab.Server, lab.NewDevice(), "02:99:99:99:99:02");

        var reply = await stranger.LogInAsync($"User-Name = \"{name}\"", $"User-Password = \"{name}\"");

        Assert.Equal("Access-Reject", reply.Type);
    }

    private static string Spell(string spelling, string mac)
    {
        var digits = new Queue<char>(mac.Replace(":", ""));
        return string.Concat(spelling.Select(c => c switch
        {
            'X' => digits.Dequeue(),
            'x' => char.ToLowerInvariant(digits.Dequeue()),
            _ => c,
        }));
    }
}

namespace Limen.EndToEnd.Tests;

[Collection(nameof(Lab))]
public sealed class PasswordTests(Lab lab)
{
    [Theory]
    [InlineData("User-Password", "user1", "PAP_ASCII")]
    [InlineData("User-Password", @"CORP\\user1", "PAP_ASCII")]
    [InlineData("User-Password", "user1@example.com", "PAP_ASCII")]
    [InlineData("CHAP-Password", "user1", "CHAP/MD5")]
    public async Task The_right_password_is_accepted(string attribute, string name, string protocol)
    {
        var station = lab.NewStation();

        var reply = await station.LogInAsync($"User-Name = \"{name}\"", $"{attribute} = \"{Lab.Password}\"");

        Assert.Equal("Access-Accept", reply.Type);
        var attempt = await station.LatestAttemptAsync();
        Assert.Equal("true", attempt.Text("passed"));
        Assert.Equal(protocol, attempt.Text("authentication_protocol"));
        Assert.Equal("PermitAccess", attempt.Text("selected_azn_profiles"));
        attempt.AssertSteps("11001,24210,24212,22037,15036,15016,11002");
        Assert.Single(await station.LiveSessionsAsync());
    }

    [Fact]
    public async Task Chap_may_bring_its_own_challenge()
    {
        var reply = await lab.NewStation().LogInAsync(
            "User-Name = \"user1\"", "CHAP-Challenge = 0x0102030405060708090a0b", $"CHAP-Password = \"{Lab.Password}\"");

        Assert.Equal("Access-Accept", reply.Type);
    }

    [Theory]
    [InlineData("User-Password", "user1", "Wrong-pass-1", "24212", "22040")]
    [InlineData("User-Password", "user1", Lab.Password + "-and-a-second-block", "24212", "22040")]
    [InlineData("User-Password", "disabled1", Lab.Password, "24212", "24206")]
    [InlineData("User-Password", "nobody", Lab.Password, "24216", "22056")]
    [InlineData("CHAP-Password", "user1", "Wrong-pass-1", "24212", "22040")]
    [InlineData("CHAP-Password", "disabled1", Lab.Password, "24212", "24206")]
    [InlineData("CHAP-Password", "nobody", Lab.Password, "24216", "22056")]
    public async Task A_rejection_tells_the_operator_why(
        string attribute, string name, string password, string search, string reason)
    {
        var station = lab.NewStation();

        var reply = await station.LogInAsync($"User-Name = \"{name}\"", $"{attribute} = \"{password}\"");

        Assert.Equal("Access-Reject", reply.Type);
        Assert.Empty(reply["Reply-Message"]);
        var attempt = await station.LatestAttemptAsync();
        Assert.Equal("true", attempt.Text("failed"));
        Assert.Equal(reason, attempt.FailureId());
        attempt.AssertSteps($"11001,24210,{search},{reason},11003");
        Assert.Empty(await station.LiveSessionsAsync());
        Assert.DoesNotContain(password, attempt.ToString());
    }

    [Fact]
    public async Task A_user_without_any_password_is_rejected()
    {
        var station = lab.NewStation();

        Assert.Equal("Access-Reject", (await station.LogInAsync("User-Name = \"user1\"")).Type);
        Assert.Equal("90003", (await station.LatestAttemptAsync()).FailureId());
    }
}

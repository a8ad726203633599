using System.Net;
using System.Text;

namespace Limen.EndToEnd.Tests;

public sealed class SecrecyTests
{
    private const string WrongPassword = "Nearly-right-pass-1";

    [Theory]
    [InlineData("text")]
    [InlineData("json")]
    public async Task No_secret_reaches_the_most_detailed_log_or_a_file_in_the_clear(string format)
    {
        using var server = new LimenServer { Settings = { ["--log-level"] = "debug", ["--log-format"] = format } };
        var station = await Station.EnrolAsync(server);
        await server.RunAsync("user", "add", "user1", "--password", Lab.Password);
        await server.StartAsync();

        using var misconfigured = new RawClient(station.Device);
        misconfigured.Send(Packets.Pap(station.Mac, secret: "another-secret").Build().Bytes, server.Radius.Authentication);
        await station.LogInAsync("User-Name = \"user1\"", $"User-Password = \"{WrongPassword}\"");
        await station.LogInAsync("User-Name = \"user1\"", $"User-Password = \"{Lab.Password}\"");
        await station.AccountAsync("Start");
        var history = string.Concat(await server.Api.AttemptsAsync(station.Mac));
        using var guesser = server.ApiAs("admin", WrongPassword);
        Assert.Equal(HttpStatusCode.Unauthorized, await guesser.StatusOfAsync("/metrics"));
        var stopped = await server.Process.TerminateAsync();

        Assert.Contains("user1", stopped.Error);
        Assert.Contains("shared secret", stopped.Error);
        var files = Directory.GetFiles(server.DataDirectory, "*", SearchOption.AllDirectories);
        string[] places =
            [stopped.Output, stopped.Error, history, .. files.Select(file => File.ReadAllText(file, Encoding.Latin1))];
        var basic = server.Api.Http.DefaultRequestHeaders.Authorization!.Parameter!;
        string[] secrets = [Lab.Secret, Lab.Password, WrongPassword, LimenServer.AdminPassword, basic];
        Assert.DoesNotContain(secrets, secret => places.Any(place => place.Contains(secret)));
    }
}

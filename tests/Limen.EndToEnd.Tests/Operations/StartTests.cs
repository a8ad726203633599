using System.Net;
using System.Net.Sockets;
using System.Runtime.Versioning;
using System.Text.RegularExpressions;

namespace Limen.EndToEnd.Tests;

public sealed class StartTests
{
    [Fact]
    [UnsupportedOSPlatform("windows")]
    public async Task The_first_start_makes_certificates_and_an_administrator_whose_password_is_shown_once()
    {
        using var server = new LimenServer();
        server.Environment.Clear();

        await server.StartAsync();

        var password = Regex.Match(server.Process.Log, @"[Pp]assword:? +(\S{16,})").Groups[1].Value;
        Assert.NotEmpty(password);
        Assert.Equal(HttpStatusCode.OK, await server.Api.StatusOfAsync("/health/ready"));
        Assert.Equal(HttpStatusCode.Unauthorized, await server.Api.StatusOfAsync("/metrics"));
        var keys = Directory.GetFiles(server.DataDirectory, "*key*", SearchOption.AllDirectories);
        Assert.NotEmpty(keys);
        Assert.All(keys, key => Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(key)));
        var authority = await File.ReadAllTextAsync(server.CaCertificate);

        await server.Process.TerminateAsync();
        await server.StartAsync();

        Assert.DoesNotContain(password, server.Process.Log);
        Assert.Equal(authority, await File.ReadAllTextAsync(server.CaCertificate));
        using var admin = server.ApiAs("admin", password);
        Assert.Equal(0, await admin.ActiveCountAsync());
    }

    [Theory]
    [InlineData("--auth-port", SocketType.Dgram)]
    [InlineData("--acct-port", SocketType.Dgram)]
    [InlineData("--https-port", SocketType.Stream)]
    public async Task A_busy_port_is_one_sentence(string flag, SocketType type)
    {
        using var occupant = new Socket(AddressFamily.InterNetwork, type, ProtocolType.Unspecified);
        occupant.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        if (type == SocketType.Stream)
        {
            occupant.Listen();
        }

        var port = $"{((IPEndPoint)occupant.LocalEndPoint!).Port}";
        using var server = new LimenServer { Settings = { [flag] = port } };

        AssertOneSentence(await server.FailToStartAsync(), port);
    }

    [Fact]
    public async Task A_data_directory_that_cannot_be_written_is_one_sentence()
    {
        // Permissions do not stop root, but nobody can make a directory inside a file.
        using var directory = new TempDirectory();
        using var server = new LimenServer { DataDirectory = Path.Combine(directory.Write("file"), "data") };

        AssertOneSentence(await server.FailToStartAsync(), server.DataDirectory);
    }

    [Fact]
    public async Task A_second_server_on_the_same_data_is_refused()
    {
        using var first = new LimenServer();
        await first.StartAsync();
        using var second = new LimenServer { DataDirectory = first.DataDirectory };

        AssertOneSentence(await second.FailToStartAsync(), first.DataDirectory);
        Assert.Equal(0, await first.Api.ActiveCountAsync());
    }

    private static void AssertOneSentence(CommandResult result, string subject)
    {
        Assert.NotEqual(0, result.ExitCode);
        Assert.Contains(subject, Assert.Single(result.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        Assert.DoesNotContain("Exception", result.Output + result.Error);
    }
}

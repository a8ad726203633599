using System.Net;
using System.Net.Sockets;

namespace Limen.EndToEnd.Tests;

public sealed class BadHttpClientTests
{
    [Fact]
    public async Task Stalled_clients_and_wrong_passwords_stop_neither_RADIUS_nor_a_good_client()
    {
        // So many that the list does not fit into a socket's buffers.
        const int Sessions = 15_000;
        using var lab = new FaultLab(Sessions + 1000);
        await lab.StartAsync();
        await lab.ConnectAsync(Sessions);

        await using (var storm = new BadHttpClients(lab.Server))
        {
            Enumerable.Range(10, 4).ToList().ForEach(host => storm.GiveWrongPasswords(17, new([127, 0, 0, (byte)host])));
            await Eventually.TrueAsync("the queue to be full", () => storm.Answers.ContainsKey("503"));

            // This is the first time that the server sees the right password, so it has to queue for the hash.
            var count = lab.Server.Api.ActiveCountAsync();
            await lab.LogInAsync(1);
            Assert.InRange(await count, Sessions, Sessions + 1);
            Assert.Equal(["401", "503"], storm.Answers.Keys.Order());
        }

        await using var stalled = new BadHttpClients(lab.Server);
        await stalled.StallAsync(2, IPAddress.Parse("127.0.0.2"));
        var silent = await stalled.StaySilentAsync(510, IPAddress.Parse("127.0.0.3"));
        await Eventually.TrueAsync("the surplus to be closed", () => silent.Count(s => s.Poll(0, SelectMode.SelectRead)) >= 10);

        await lab.ConnectAsync(999);
        Assert.Equal(HttpStatusCode.Created, await lab.Ers.WriteAsync());
        using var newcomer = lab.Server.ApiAs("admin", LimenServer.AdminPassword);
        Assert.Equal(Sessions + 1000, await newcomer.ActiveCountAsync());
    }
}

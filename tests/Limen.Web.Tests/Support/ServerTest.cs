namespace Limen.Web.Tests.Support;

/// <summary>Gives each test a server of its own, since most change its sessions or its clock.</summary>
public abstract class ServerTest : IAsyncLifetime
{
    protected WebServer Server { get; private set; } = null!;

    public static TheoryData<string> Prefixes => [WebServer.Legacy, "/ise/mnt/api/", WebServer.Modern];

    public async Task InitializeAsync() => Server = await WebServer.StartAsync();

    public async Task DisposeAsync() => await Server.DisposeAsync();

    private protected MonitoringClient Api(string prefix = WebServer.Modern) => new(Server, prefix);

    protected void Wait(int seconds) => Server.Time.Advance(TimeSpan.FromSeconds(seconds));
}

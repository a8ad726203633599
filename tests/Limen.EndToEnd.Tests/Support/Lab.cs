using System.Net;
using Limen.Core.Devices;

namespace Limen.EndToEnd.Tests;

/// <summary>The tests that share one <see cref="Lab"/>. They take turns, each with endpoints and devices of its own.</summary>
[CollectionDefinition(nameof(Lab))]
public sealed class LabTests : ICollectionFixture<Lab>;

/// <summary>A running server with users, enrolled endpoints and devices, and a stand-in switch that takes their CoA.</summary>
public sealed class Lab : IAsyncLifetime, IDisposable
{
    public const string Secret = "lab-shared-secret";
    public const string Password = "Right-pass-1";

    private const int Endpoints = 250;

    private int _endpoints;
    private int _devices;

    /// <summary>Its CoA port belongs to <see cref="SilentPort"/>, which never answers.</summary>
    public static IPAddress SilentDevice { get; } = IPAddress.Parse("127.0.3.1");

    /// <summary>It has to sign its requests.</summary>
    public static IPAddress StrictDevice { get; } = IPAddress.Parse("127.0.3.2");

    /// <summary>It need not sign its requests.</summary>
    public static IPAddress LenientDevice { get; } = IPAddress.Parse("127.0.3.3");

    public LimenServer Server { get; } = new();

    public StandInSwitch Switch { get; } = new();

    public RawClient SilentPort { get; } = new(SilentDevice);

    public LimenApi Api => Server.Api;

    /// <summary>The device that has this vendor profile, and the stand-in switch behind its CoA port.</summary>
    public static IPAddress AddressOf(string vendor) =>
        new([127, 0, 1, (byte)(1 + NetworkDevice.Vendors.ToList().IndexOf(vendor))]);

    /// <summary>A known device that no other test has used.</summary>
    public IPAddress NewDevice() => new([127, 0, 2, checked((byte)++_devices)]);

    public Radclient Radclient(IPAddress? device = null) => new(Server.Radius, device ?? NewDevice(), Secret);

    /// <summary>An enrolled endpoint that no other test has used.</summary>
    public string NewMac() => ++_endpoints <= Endpoints ? Mac(_endpoints) : throw new InvalidOperationException("Enrol more.");

    public Station NewStation(IPAddress? device = null) => new(Server, device ?? NewDevice(), NewMac());

    public async Task InitializeAsync()
    {
        await Switch.StartAsync(Secret, [.. NetworkDevice.Vendors.Select(AddressOf)]);
        await Server.ImportAsync(
            "devices",
            "name,address,secret,coa_port,vendor",
            [
                .. NetworkDevice.Vendors.Select(vendor => $"{vendor}1,{AddressOf(vendor)},{Secret},{Switch.Port},{vendor}"),
                $"floor2,127.0.2.0/24,{Secret},,",
                $"silent1,{SilentDevice},{Secret},{SilentPort.Port},",
            ]);
        string[] options = ["--secret", Secret, "--require-message-authenticator"];
        await Server.RunAsync(["device", "add", "strict1", $"{StrictDevice}", .. options, "true"]);
        await Server.RunAsync(["device", "add", "lenient1", $"{LenientDevice}", .. options, "false"]);
        await Server.ImportAsync("endpoints", "mac", Enumerable.Range(1, Endpoints).Select(Mac));
        await Server.ImportAsync("users", "name,password", $"user1,{Password}", $"{MsChapV2Tests.User},{MsChapV2Tests.Password}");
        await Server.RunAsync("user", "add", "disabled1", "--password", Password, "--disabled");
        await Server.StartAsync();
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose()
    {
        Server.Dispose();
        Switch.Dispose();
        SilentPort.Dispose();
    }

    private static string Mac(int number) => $"02:AB:CD:EF:00:{number:X2}";
}

using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Xml.Linq;

namespace Limen.EndToEnd.Tests.Dot1x;

/// <summary>A server with its first-start certificate, one user, and a trusted CA that has revoked one certificate.</summary>
public sealed class Dot1xLab : ErsLab, IAsyncLifetime
{
    private readonly TempDirectory _files = new();
    private readonly TestAuthority _authority = new("Client CA");
    private int _serial;

    /// <summary>The files of client certificates, each for user1, by what is special about them.</summary>
    public Dictionary<string, string> Certificates { get; } = [];

    /// <summary>A CA that has nothing to do with the server's certificate.</summary>
    public string OtherCa => _files["ca.pem"];

    public override async Task InitializeAsync()
    {
        var revoked = _authority.Issue("user1");
        Certificates["ec"] = Save(_authority.Issue("user1"));
        Certificates["rsa"] = Save(_authority.Issue("user1", rsa: RSA.Create(2048)));
        Certificates["expired"] = Save(_authority.Issue("user1", -20, -10));
        Certificates["untrusted"] = Save(new TestAuthority("Unknown CA").Issue("user1"));
        Certificates["revoked"] = Save(revoked);
        await Server.RunAsync("cert", "trust", _files.Write("ca.pem", _authority.Pem, _authority.Revoke(5, revoked)));
        await base.InitializeAsync();
        await AddUserAsync("user1");
    }

    public Task AddUserAsync(string name, string mustChange = "false") => SendAsync(
        "POST",
        "/ers/config/internaluser",
        201,
        $"{{'InternalUser':{{'name':'{name}','password':'{Lab.Password}','changePassword':{mustChange}}}}}");

    /// <summary>A profile for user1 that works, under another outer identity if the method has two.</summary>
    public Supplicant Profile(string method, string tls = "1.2") => new(method, "user1", Server.CaCertificate)
    {
        Tls = tls,
        Password = Lab.Password,
        CertificateFile = method == "TLS" ? Certificates["ec"] : null,
        Settings = method == "MD5" ? [] : ["anonymous_identity=\"anonymous\""],
    };

    public string NewMac() => $"02:1E:00:00:{++_serial >> 8:X2}:{_serial & 0xFF:X2}";

    public EapolTest Start(string mac, Supplicant supplicant, params string[] options) =>
        new(Server.Radius.Authentication, Secret, mac, supplicant, options);

    public async Task<Login> LogInAsync(Supplicant supplicant, params string[] options)
    {
        var mac = NewMac();
        using var client = Start(mac, supplicant, options);
        return await FinishAsync(mac, client);
    }

    public async Task<Login> FinishAsync(string mac, EapolTest client)
    {
        var result = await client.WaitAsync();
        List<XElement> attempts = [];

        // A client that refuses the server does not wait for the answer.
        await Eventually.TrueAsync("the attempt", async () => (attempts = await Server.Api.AttemptsAsync(mac)).Count > 0);
        return new(result, attempts);
    }

    public string Save(X509Certificate2 certificate) =>
        _files.Write($"{certificate.SerialNumber}.pem", certificate.ExportCertificatePem(), TestAuthority.KeyOf(certificate));

    public X509Certificate2 IssueServerCertificate() => _authority.Issue("radius", purpose: TestAuthority.ServerAuthentication);

    Task IAsyncLifetime.DisposeAsync()
    {
        _files.Dispose();
        return Task.CompletedTask;
    }
}

/// <summary>What the client printed, and what AuthStatus says, newest first.</summary>
public sealed record Login(CommandResult Client, List<XElement> Attempts)
{
    public XElement Last => Attempts[0];

    public void AssertAccepted(int times = 1)
    {
        Assert.True(Client.ExitCode == 0, $"{Last}\n{Client.Output[^Math.Min(3000, Client.Output.Length)..]}");
        Assert.Contains($"MPPE keys OK: {times}  mismatch: 0", Client.Output);
        Assert.Equal(Enumerable.Repeat("5200", times), Attempts.Select(attempt => attempt.Text("message_code")));
    }

    public void AssertRefused(string reason)
    {
        Assert.NotEqual(0, Client.ExitCode);
        Assert.DoesNotContain("(Access-Accept)", Client.Output);
        Assert.Equal((reason, "dot1x"), (Last.FailureId(), Last.Text("authentication_method")));
    }
}

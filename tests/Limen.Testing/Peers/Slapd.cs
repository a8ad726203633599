using System.Net;
using System.Net.NetworkInformation;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace Limen.Testing;

/// <summary>OpenLDAP's server with LDAPS and StartTLS on free loopback ports, holding a small organisation.</summary>
public sealed class Slapd : IDisposable
{
    public const string BaseDn = "dc=example,dc=com";
    public const string Groups = $"ou=Groups,{BaseDn}";
    public const string BindDn = $"uid=service,{People}";
    public const string BindPassword = "Service-pass-1";
    public const string Password = "Directory-päss-1";

    /// <summary>That of the user <c>User</c>: the example of RFC 2759 section 9.2.</summary>
    public const string NtHash = "44EBBA8D5312B8D611474411F56989AE";

    private const string People = $"ou=People,{BaseDn}";

    private readonly TempDirectory _directory = new();
    private readonly (int Tls, int Plain) _ports = FreePorts();
    private ChildProcess? _process;

    public Slapd()
    {
        using ECDsa caKey = ECDsa.Create(ECCurve.NamedCurves.nistP256), key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (from, to) = (DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        var request = new CertificateRequest("CN=Directory CA", caKey, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using var ca = request.CreateSelfSigned(from, to);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request = new("CN=ldap1", key, HashAlgorithmName.SHA256) { CertificateExtensions = { names.Build() } };
        using var certificate = request.Create(ca, from, to, [1]);
        CaFile = _directory.Write("ca.pem", ca.ExportCertificatePem());
        _directory.Write(
            "slapd.conf",
            [
                .. ((string[])["core", "cosine", "nis", "inetorgperson"])
                    .Select(name => $"include /etc/ldap/schema/{name}.schema"),
                "attributetype ( 1.3.6.1.4.1.7165.2.1.25 NAME 'sambaNTPassword' SYNTAX 1.3.6.1.4.1.1466.115.121.1.26 )",
                "modulepath /usr/lib/ldap",
                "moduleload back_mdb",
                "moduleload memberof",
                "moduleload ppolicy",
                $"TLSCertificateFile {_directory.Write("server.pem", certificate.ExportCertificatePem())}",
                $"TLSCertificateKeyFile {_directory.Write("server.key", key.ExportPkcs8PrivateKeyPem())}",

                // As Active Directory does, it takes a name with an empty password for an anonymous bind.
                "allow bind_anon_dn",
                "security tls=1",
                "database mdb",
                $"suffix {BaseDn}",
                $"directory {_directory.Path}",
                $"access to * by dn.exact={BindDn} read by anonymous auth",
            ]);
    }

    public string CaFile { get; }

    public string Ldaps => $"ldaps://127.0.0.1:{_ports.Tls}";

    public string StartTls => $"ldap://127.0.0.1:{_ports.Plain}";

    /// <summary>An address of the same server that its certificate does not name.</summary>
    public string Misnamed => $"ldaps://127.0.0.2:{_ports.Tls}";

    public string Log => _process!.Log;

    private static string[] Entries =>
    [
        $"dn: {BaseDn}\nobjectClass: domain",
        $"dn: {People}\nobjectClass: organizationalUnit",
        $"dn: {Groups}\nobjectClass: organizationalUnit",
        $"dn: ou=Lab,{Groups}\nobjectClass: organizationalUnit",
        $"dn: {BindDn}\nobjectClass: account\nobjectClass: simpleSecurityObject\nuserPassword: {BindPassword}",
        User("user1", "departmentNumber: 42"),
        User("user2", $"memberOf: cn=Staff,ou=Lab,{Groups}"),
        User("odd(*)", ""),
        User("pc1$", ""),
        User("User", $"sambaNTPassword: {NtHash}"),
        User("expired1", "shadowExpire: 1"),
        User("locked1", "pwdAccountLockedTime: 000001010000Z"),
        User("twin1", "uid: twin"),
        User("twin2", "uid: twin"),
        User("deep1", ""),
        Group("Engineers", $"uid=user1,{People}\nmember: cn=Staff,{Groups}"),
        Group("Staff", $"cn=Engineers,{Groups}"),
        $"dn: cn=Staff,ou=Lab,{Groups}\nobjectClass: groupOfNames\nmember: {BindDn}",
        $"dn: cn=unix,{Groups}\nobjectClass: posixGroup\ngidNumber: 100\nmemberUid: user1",
        .. Enumerable.Range(0, 17).Select(n => Group($"level{n}", n == 0 ? $"uid=deep1,{People}" : $"cn=level{n - 1},{Groups}")),
    ];

    /// <summary>Starts the server, or ends it and starts it again on the same ports.</summary>
    public async Task StartAsync()
    {
        if (_process is null)
        {
            var entries = string.Join("\n\n", Entries) + "\n";
            (await ChildProcess.RunAsync("/usr/sbin/slapadd", ["-q", "-f", _directory["slapd.conf"]], entries)).Succeeded();
        }

        _process?.Dispose();
        _process = new(
            "/usr/sbin/slapd", ["-f", _directory["slapd.conf"], "-h", $"{Ldaps} {StartTls} {Misnamed}", "-d", "stats"]);
        if (!await _process.BecomesReadyAsync(log => log.Contains("slapd starting", StringComparison.Ordinal)))
        {
            throw new InvalidOperationException($"slapd did not start:\n{Log}");
        }

        // It listens a moment after it says so.
        await Eventually.TrueAsync("slapd to listen", () => IPGlobalProperties.GetIPGlobalProperties()
            .GetActiveTcpListeners().Count(listener => listener.Port == _ports.Tls || listener.Port == _ports.Plain) >= 3);
    }

    public void Dispose()
    {
        _process?.Dispose();
        _directory.Dispose();
    }

    private static string User(string name, string more) =>
        $"dn: uid={name},{People}\nobjectClass: account\nobjectClass: extensibleObject\n"
        + $"userPassword:: {Convert.ToBase64String(Encoding.UTF8.GetBytes(Password))}\nuid: {name}\n{more}".TrimEnd();

    private static string Group(string name, string member) =>
        $"dn: cn={name},{Groups}\nobjectClass: groupOfNames\nmember: {member}";

    private static (int, int) FreePorts()
    {
        using SilentServer first = new(), second = new();
        return (first.Port, second.Port);
    }
}

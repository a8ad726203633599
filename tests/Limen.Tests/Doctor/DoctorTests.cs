using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Limen.Doctor;
using Limen.Storage;
using Limen.Testing;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Time.Testing;

namespace Limen.Tests.Doctor;

public sealed class DoctorTests : IDisposable
{
    private readonly Installation _limen = new();

    public void Dispose() => _limen.Dispose();

    [Fact]
    public async Task A_missing_directory_is_a_warning_and_is_not_made()
    {
        Assert.Contains("holds no Limen data yet", await _limen.DoctorPassesAsync());
        Assert.False(Path.Exists(_limen.Data));
    }

    [Fact]
    public async Task A_server_passes_running_killed_and_stopped_and_no_file_changes()
    {
        using var server = new LimenServer { DataDirectory = _limen.Data };
        await server.RunAsync("device", "add", "switch1", "127.0.0.1", "--secret", "testing123");
        await server.StartAsync();
        await new Radclient(server.Radius, IPAddress.Loopback, "testing123").AccountAsync(
            ["Calling-Station-Id = \"02-00-5E-10-00-01\"", "Acct-Status-Type = Start", "Acct-Session-Id = \"1\""]);
        var running = await _limen.DoctorPassesAsync("--auth-port", $"{server.Radius.Authentication.Port}");
        Assert.Contains("a server is running", running);
        Assert.Contains("(RADIUS authentication) is listened on", running);
        Assert.Contains("The newest stored record is of", running);
        await _limen.DoctorFailsAsync("ports", "is not listened on", "--https-port", $"{server.Radius.Authentication.Port}");

        server.Process.Kill();
        await AssertUnchangedAsync();
        await _limen.RunAsync(["serve", "--bind", "127.0.0.1", .. Installation.FreePorts]);
        await AssertUnchangedAsync();

        var yesterday = new FakeTimeProvider(DateTimeOffset.UtcNow.AddDays(-1));
        var findings = ClockCheck.Run(Examination.Of(_limen.Data, null), yesterday, isSynchronized: false).ToList();
        Assert.Equal([Verdict.Warning, Verdict.Failure], findings.Select(finding => finding.Verdict));
        Assert.Contains("the newest stored record", findings[1].Text);

        async Task AssertUnchangedAsync()
        {
            var before = Contents();
            Assert.Contains("no server is running", await _limen.DoctorPassesAsync());
            Assert.Equal(before, Contents());
        }

        // Every reader of SQLite writes to the shared memory file, which holds no data.
        List<string> Contents() =>
        [
            .. Directory.GetFiles(_limen.Data, "*", SearchOption.AllDirectories).Order().Select(file =>
                file.EndsWith("-shm", StringComparison.Ordinal)
                    ? file
                    : $"{file} {Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file)))}"),
        ];
    }

    [Theory]
    [InlineData("--https-port", SocketType.Stream)]
    [InlineData("--acct-port", SocketType.Dgram)]
    [InlineData("--syslog-port", SocketType.Dgram)]
    public async Task A_busy_port_fails(string flag, SocketType type)
    {
        using var other = new Socket(AddressFamily.InterNetwork, type, ProtocolType.Unspecified);
        other.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        if (type == SocketType.Stream)
        {
            other.Listen();
        }

        var port = $"{((IPEndPoint)other.LocalEndPoint!).Port}";
        Assert.Contains(flag, await _limen.DoctorFailsAsync("ports", "in use by another program", flag, port));
    }

    [Fact]
    public async Task Certificates_fail_when_out_of_date_or_beside_the_wrong_key()
    {
        var authority = new TestAuthority("Campus CA");
        void Put(X509Certificate2 certificate, X509Certificate2? keyOf = null)
        {
            _limen.Write("data/certs/https.pem", certificate.ExportCertificatePem());
            _limen.Write("data/certs/https.key", TestAuthority.KeyOf(keyOf ?? certificate));
        }

        Put(authority.Issue("nac", untilDay: 10));
        var output = await _limen.DoctorPassesAsync();
        Assert.Matches("warning +certificates +The HTTPS certificate expires", output);
        Assert.Contains("chmod 600", output);
        Put(authority.Issue("nac", -9, -1));
        await _limen.DoctorFailsAsync("certificates", "The HTTPS certificate expired");
        Put(authority.Issue("nac", 2, 99));
        await _limen.DoctorFailsAsync("certificates", "not valid before");
        Put(authority.Issue("nac"), authority.Issue("other"));
        Assert.Contains("Restore them", await _limen.DoctorFailsAsync("certificates", "Cannot use"));
    }

    [Fact]
    public async Task An_imported_certificate_and_a_CRL_fail_once_they_have_run_out()
    {
        var authority = new TestAuthority("Campus CA");
        var certificate = authority.Issue("nac", purpose: TestAuthority.ServerAuthentication);
        var file = _limen.Write("eap.pem", $"{certificate.ExportCertificatePem()}\n{TestAuthority.KeyOf(certificate)}");
        await _limen.RunAsync("cert", "import", "eap", file);
        await _limen.RunAsync("cert", "trust", _limen.Write("ca.pem", authority.Pem + authority.Revoke(untilDay: 5)));
        Assert.Contains("The CRL of", await _limen.DoctorPassesAsync());

        var examination = Examination.Of(_limen.Data, null);
        var later = new FakeTimeProvider(DateTimeOffset.UtcNow.AddDays(101));
        Assert.Collection(
            CertificateCheck.Run(examination.Directory, examination.Config, later)
                .Where(finding => finding.Verdict == Verdict.Failure),
            finding => Assert.Contains("cert import eap", finding.Remedy),
            finding => Assert.Contains("The CRL of", finding.Text));
    }

    [Fact]
    public async Task A_nearly_full_disk_fails()
    {
        Directory.CreateDirectory(_limen.Data);
        var result = await ChildProcess.RunAsync(
            "unshare",
            [
                "--map-root-user", "--mount", "sh", "-c", "mount -t tmpfs -o size=20m small \"$0\" && exec \"$@\"", _limen.Data,
                "dotnet", LimenServer.Program, "doctor", "--data", _limen.Data, .. Installation.FreePorts,
            ]);
        Assert.Equal(1, result.ExitCode);
        Assert.Matches("FAILED +disk +.* has 20 MB free.\n +Remedy: Make room", result.Output);
    }

    [Fact]
    public async Task A_file_and_a_port_that_the_user_may_not_use_fail()
    {
        await _limen.RunAsync("endpoint", "add", "02:00:5E:10:00:01");
        (await ChildProcess.RunAsync("chmod", ["0", Path.Combine(_limen.Data, "secrets.key")])).Succeeded();

        // In a user namespace of its own, as anyone but its root, even root has no more rights than a file's owner.
        var result = await ChildProcess.RunAsync(
            "unshare",
            ["--map-user=1", "--net", "dotnet", LimenServer.Program, "doctor", "--data", _limen.Data, "--https-port", "443"]);
        Assert.Equal(1, result.ExitCode);
        Assert.Matches("FAILED +ports +.*:443 .* is barred to this user.\n +Remedy: .*CAP_NET_BIND_SERVICE", result.Output);
        Assert.Matches("FAILED +disk +.* may not use .*secrets.key.\n +Remedy: .*chown", result.Output);
    }

    [Fact]
    public async Task SQLite_fails_when_newer_or_damaged_or_without_its_key()
    {
        await _limen.RunAsync("endpoint", "add", "02:00:5E:10:00:01");
        var (key, database) = (Path.Combine(_limen.Data, "secrets.key"), Path.Combine(_limen.Data, "config.db"));
        File.WriteAllText(key, new string('0', 64));
        Assert.Contains("Copy the original", await _limen.DoctorFailsAsync("database", "is not the key"));
        File.Delete(key);
        await _limen.DoctorFailsAsync("database", "is missing");
        Assert.False(File.Exists(key));

        using (var connection = new SqliteConnection($"Data Source={database};Pooling=false"))
        {
            connection.Open();
            using var command = new SqliteCommand("PRAGMA user_version = 99", connection);
            command.ExecuteNonQuery();
        }

        await _limen.DoctorFailsAsync("database", "newer release");
        File.WriteAllText(database, new string('x', 9000));
        await _limen.DoctorFailsAsync("database", "damaged");
    }

    [Fact]
    public async Task A_directory_fails_with_a_wrong_password_and_for_each_server_that_is_bad()
    {
        using var slapd = new Slapd();
        await slapd.StartAsync();
        await _limen.RunAsync(
            "directory", "set", "corp", "--servers", slapd.Ldaps, "--schema", "openldap", "--base-dn", Slapd.BaseDn,
            "--ca", slapd.CaFile, "--bind-dn", Slapd.BindDn, "--bind-password", Slapd.BindPassword);
        Assert.Contains($"corp: {slapd.Ldaps} answers", await _limen.DoctorPassesAsync());

        await _limen.RunAsync("directory", "set", "corp", "--servers", $"{slapd.Ldaps},{slapd.Misnamed}");
        Assert.Contains($"{slapd.Ldaps} answers", await _limen.DoctorFailsAsync("directories", slapd.Misnamed));

        await _limen.RunAsync("directory", "set", "corp", "--servers", slapd.Ldaps, "--bind-password", "Wrong-pass-1");
        Assert.DoesNotContain("Wrong-pass-1", await _limen.DoctorFailsAsync("directories", slapd.Ldaps));
    }
}

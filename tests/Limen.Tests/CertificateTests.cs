using System.Diagnostics;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Limen.Certificates;
using Limen.Core;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Limen.Tests;

public sealed class CertificateTests : IDisposable
{
    private static readonly string[] Names = ["nac.example.com", "127.0.0.1", "::1"];

    private readonly Installation _limen = new();
    private readonly FakeTimeProvider _time = new(DateTimeOffset.UtcNow);
    private readonly ServerCertificates _certificates;

    public CertificateTests()
    {
        _certificates = new(_limen.Data, _time, NullLogger<ServerCertificates>.Instance);
        _certificates.Ensure(Names);
    }

    private X509Certificate2 Https => _certificates.Https.ReadWithKey();

    [Fact]
    public async Task The_first_certificate_satisfies_strict_verifiers_and_its_keys_are_private()
    {
        using var openssl = Process.Start("openssl", [
            "verify", "-x509_strict", "-purpose", "sslserver", "-verify_hostname", Names[0], "-verify_ip", "::1",
            "-CAfile", _certificates.Authority.CertificatePath, _certificates.Https.CertificatePath]);
        await openssl.WaitForExitAsync();
        Assert.Equal(0, openssl.ExitCode);
        Assert.InRange((Https.NotAfter - Https.NotBefore).TotalDays, 800, 825);
        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(_certificates.Https.KeyPath));
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(_certificates.Authority.KeyPath));
        }
    }

    [Fact]
    public void It_is_kept_until_a_name_is_missing_or_its_end_is_near_and_the_CA_stays()
    {
        var first = Https;
        _certificates.Ensure(Names);
        Assert.Equal(first.Thumbprint, Https.Thumbprint);
        _certificates.Ensure([.. Names, "192.0.2.1"]);
        Assert.Contains("192.0.2.1", ServerCertificates.NamesIn(Https));
        _time.Advance(TimeSpan.FromDays(800));
        _certificates.Ensure(Names);
        Assert.True(Https.NotAfter > first.NotAfter.AddDays(700));
        Assert.Equal(first.Issuer, Https.Issuer);
    }

    [Fact]
    public void The_operators_own_certificate_is_left_alone()
    {
        using var key = RSA.Create(2048);
        using var own = new CertificateRequest("CN=own", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1)
            .CreateSelfSigned(_time.GetUtcNow(), _time.GetUtcNow().AddDays(1));
        _certificates.Https.Write(own, key);
        _certificates.Ensure(Names);
        Assert.Equal(own.Thumbprint, Https.Thumbprint);
    }

    [Fact]
    public void A_damaged_file_is_named()
    {
        File.WriteAllText(_certificates.Https.CertificatePath, "not PEM");
        Assert.Contains("https.pem", Assert.Throws<OperatorException>(() => _certificates.Ensure(Names)).Message);
    }

    public void Dispose() => _limen.Dispose();
}

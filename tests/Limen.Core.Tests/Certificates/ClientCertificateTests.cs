using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Limen.Core.Attempts;
using Limen.Core.Certificates;
using Limen.Core.Configuration;
using Limen.Testing;

namespace Limen.Core.Tests.Certificates;

public class ClientCertificateTests
{
    private static readonly TestAuthority Root = new("Root");
    private static readonly TestAuthority Issuing = new("Issuing", Root);

    private readonly ConfigEdit _edit = new(ConfigSnapshot.Empty);

    [Fact]
    public void Each_flaw_has_its_own_reason()
    {
        var (good, revoked) = (Root.Issue("pc1"), Root.Issue("pc2"));
        Trust(Root.Pem + Root.Revoke(3, revoked));
        Assert.Null(Check(good).Failure);
        Assert.Contains(new("CERTIFICATE:Subject Alternative Name - Other Name", "pc1@example.com"), Check(good).Fields);
        Assert.Equal(Step.CertificateRevoked, Check(revoked).Failure);
        Assert.Equal(Step.CertificateExpired, Check(Root.Issue("pc3", -9, -2)).Failure);
        Assert.Equal(Step.CertificateNotYetValid, Check(Root.Issue("pc4", 2, 9)).Failure);
        Assert.Equal(Step.CertificateUnsuitable, Check(Root.Issue("pc5", purpose: TestAuthority.ServerAuthentication)).Failure);
        Assert.Equal(Step.CertificateUnsuitable, Check(Root.Issue("pc6", rsa: RSA.Create(1024))).Failure);
        Assert.Equal(Step.CertificateUntrusted, Check(new TestAuthority("Other").Issue("pc7")).Failure);
        Assert.Equal(Step.CertificateUntrusted, Check(Root.Certificate).Failure);
        Assert.Equal(
            Step.RevocationUnknown, ClientCertificates.Check(_edit.Config, [good.RawData], DateTime.UtcNow.AddDays(4)).Failure);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_root_or_an_intermediate_alone_can_be_trusted_and_a_namesake_of_either_is_not(bool trustRoot)
    {
        Trust(trustRoot ? Root.Pem : Issuing.Pem);
        Assert.Null(Check(Issuing.Issue("pc1"), Issuing.Certificate).Failure);
        var forger = new TestAuthority("Issuing", new("Root"));
        Assert.Equal(Step.CertificateUntrusted, Check(forger.Issue("pc1"), forger.Certificate).Failure);
        Assert.Equal(Step.CertificateUntrusted, Check(forger.Issue("pc1"), Issuing.Certificate).Failure);
        Assert.Equal(trustRoot, Check(Root.Issue("pc2")).Failure is null);
    }

    [Fact]
    public void A_client_cannot_issue_certificates_and_a_revoked_intermediate_takes_its_clients_with_it()
    {
        Trust(Root.Pem);
        var client = Root.Issue("pc1");
        var forged = new CertificateRequest("CN=admin", ECDsa.Create(), HashAlgorithmName.SHA256).Create(
            client.SubjectName, X509SignatureGenerator.CreateForECDsa(client.GetECDsaPrivateKey()!), client.NotBefore,
            client.NotAfter, [1]);
        Assert.Equal(Step.CertificateUntrusted, Check(forged, client).Failure);
        Trust(Root.Revoke(3, Issuing.Certificate));
        Assert.Equal(Step.CertificateRevoked, Check(Issuing.Issue("pc2"), Issuing.Certificate).Failure);
    }

    [Fact]
    public void A_forged_or_older_crl_is_refused()
    {
        Trust(Root.Pem + Root.Revoke(5));
        Assert.Contains("not signed", Assert.Throws<OperatorException>(() => Trust(new TestAuthority("Root").Revoke(6))).Message);
        Assert.Contains("older", Assert.Throws<OperatorException>(() => Trust(Root.Revoke(4))).Message);
    }

    [Fact]
    public void A_damaged_certificate_never_passes_and_a_damaged_file_is_a_clear_error()
    {
        Trust(Root.Pem);
        var (random, good) = (new Random(1), Root.Issue("pc1").RawData);
        var crl = CertificateFile.Parse(Encoding.Unicode.GetBytes($"\uFEFF{Root.Revoke(3, Issuing.Certificate)}")).Lists[0].Der;
        for (var i = 0; i < 300; i++)
        {
            // The last bytes are the signature's own encoding, in which some changes leave its value as it was.
            var (certificate, list) = (good.ToArray(), crl.ToArray());
            certificate[random.Next(8, good.Length - 80)] ^= (byte)random.Next(1, 256);
            list[random.Next(list.Length)] ^= (byte)random.Next(1, 256);
            Assert.NotNull(ClientCertificates.Check(_edit.Config, [certificate], DateTime.UtcNow).Failure);
            var error = Record.Exception(() => CertificateFile.Parse(list).Trust(new(_edit.Config)));
            Assert.True(error is null or OperatorException, error?.ToString());
        }
    }

    private void Trust(string pem) => CertificateFile.Parse(Encoding.ASCII.GetBytes(pem)).Trust(_edit);

    private CertificateCheck Check(params X509Certificate2[] chain) =>
        ClientCertificates.Check(_edit.Config, [.. chain.Select(certificate => certificate.RawData)], DateTime.UtcNow);
}

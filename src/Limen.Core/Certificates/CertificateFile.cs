using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Limen.Core.Configuration;

namespace Limen.Core.Certificates;

/// <summary>The certificates and CRLs of one file: any mix of them in PEM, or one in DER.</summary>
public sealed class CertificateFile
{
    private const int MaxItems = 200;

    private CertificateFile() { }

    public X509Certificate2Collection Certificates { get; } = [];

    public List<RevocationList> Lists { get; } = [];

    /// <summary>The file as text, in the encoding that its byte-order mark names.</summary>
    public static string TextOf(byte[] bytes)
    {
        using var reader = new StreamReader(new MemoryStream(bytes), Encoding.UTF8, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd();
    }

    /// <exception cref="OperatorException">It holds neither.</exception>
    public static CertificateFile Parse(byte[] bytes)
    {
        var file = new CertificateFile();
        var text = TextOf(bytes).AsSpan();
        try
        {
            for (var items = 0; PemEncoding.TryFind(text, out var pem); text = text[pem.Location.End..], items++)
            {
                var der = items < MaxItems
                    ? Convert.FromBase64String(text[pem.Base64Data].ToString())
                    : throw new OperatorException($"It holds more than {MaxItems} items.");
                if (text[pem.Label] is "CERTIFICATE")
                {
                    file.Certificates.Add(X509CertificateLoader.LoadCertificate(der));
                }
                else if (text[pem.Label] is "X509 CRL")
                {
                    file.Lists.Add(RevocationList.Parse(der));
                }
            }
        }
        catch (CryptographicException e)
        {
            throw new OperatorException("A certificate in it is damaged.", e);
        }

        if (bytes is [0x30, >= 0x80, ..])
        {
            file.AddDer(bytes);
        }

        return file.Certificates.Count + file.Lists.Count > 0
            ? file
            : throw new OperatorException("It holds no certificate and no CRL, in PEM or DER.");
    }

    /// <summary>
    /// Trusts the certificates, and gives each CRL to the trusted CAs that signed it. Returns the entries concerned.
    /// </summary>
    /// <exception cref="OperatorException">A CRL is not from a trusted CA, or is out of date.</exception>
    public IReadOnlyList<TrustedCertificate> Trust(ConfigEdit edit)
    {
        var ids = Certificates.Select(certificate => edit.Put(TrustedCertificate.For(certificate, edit.Config)).Id).ToList();
        foreach (var list in Lists)
        {
            var signers = edit.Config.All<TrustedCertificate>().Where(ca => list.IsSignedBy(ca.Certificate())).ToList();
            ids.AddRange(signers.Count > 0
                ? signers.Select(ca => edit.Put(ca.With(list)).Id)
                : throw new OperatorException($"The CRL of {list.Issuer} is not signed by a trusted CA; trust that CA first."));
        }

        return [.. ids.Distinct().Select(id => edit.Config.All<TrustedCertificate>().Find(id)!)];
    }

    /// <summary>Trusts them, and if there is a URL, has the CRL of the one CA fetched from it.</summary>
    /// <exception cref="OperatorException">There is a URL and several CAs.</exception>
    public IReadOnlyList<TrustedCertificate> Trust(ConfigEdit edit, string? crlUrl) => (Trust(edit), crlUrl) switch
    {
        (var all, null) => all,
        ([var only], _) => [edit.Put(only with { CrlUrl = crlUrl })],
        _ => throw new OperatorException("A CRL's URL is for one CA, and the file holds several."),
    };

    private void AddDer(byte[] bytes)
    {
        try
        {
            Certificates.Add(X509CertificateLoader.LoadCertificate(bytes));
        }
        catch (CryptographicException)
        {
            Lists.Add(RevocationList.Parse(bytes));
        }
    }
}

using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Limen.Core.Certificates;

/// <summary>Reads a server's certificate with its key and its issuers, from PEM or PKCS#12.</summary>
public static class KeyFile
{
    /// <param name="file">The certificates, and the key too unless <paramref name="keyFile"/> has it.</param>
    /// <param name="keyFile">A key in PEM.</param>
    /// <param name="keyInput">What messages call the flag or field that takes <paramref name="keyFile"/>.</param>
    /// <param name="password">Asked only if something is encrypted.</param>
    /// <exception cref="OperatorException">There is no certificate with its key.</exception>
    public static (X509Certificate2 Leaf, X509Certificate2Collection All) Read(
        (string Name, byte[] Bytes) file, (string Name, byte[] Bytes)? keyFile, string keyInput, Func<string> password)
    {
        var (name, bytes) = file;
        if (keyFile is null && bytes is [0x30, >= 0x80, ..])
        {
            var bundle = ReadPkcs12(bytes, null) ?? ReadPkcs12(bytes, password()) ?? throw new OperatorException(
                $"The password does not open {name}, or it is not PKCS#12. A certificate alone needs {keyInput}.");
            return (bundle.FirstOrDefault(certificate => certificate.HasPrivateKey) ?? throw NoKey(), bundle);
        }

        var all = CertificateFile.Parse(bytes).Certificates;
        var key = CertificateFile.TextOf((keyFile ?? file).Bytes);
        var secret = !key.Contains("PRIVATE KEY-----", StringComparison.Ordinal) ? throw NoKey()
            : key.Contains("BEGIN ENCRYPTED", StringComparison.Ordinal) ? password()
            : null;
        var cause = secret is null ? "" : ", or the password is wrong";
        return (
            all.Select(certificate => Join(certificate, key, secret)).FirstOrDefault(joined => joined is not null)
                ?? throw new OperatorException($"The key belongs to no certificate in {name}{cause}."),
            all);

        OperatorException NoKey() => new($"There is no private key in {(keyFile ?? file).Name}; give it with {keyInput}.");
    }

    private static X509Certificate2Collection? ReadPkcs12(byte[] bytes, string? password)
    {
        try
        {
            return X509CertificateLoader.LoadPkcs12Collection(bytes, password, X509KeyStorageFlags.Exportable);
        }
        catch (CryptographicException)
        {
            return null;
        }
    }

    private static X509Certificate2? Join(X509Certificate2 certificate, string key, string? password)
    {
        try
        {
            return password is null
                ? X509Certificate2.CreateFromPem(certificate.ExportCertificatePem(), key)
                : X509Certificate2.CreateFromEncryptedPem(certificate.ExportCertificatePem(), key, password);
        }
        catch (Exception e) when (e is CryptographicException or ArgumentException)
        {
            return null;
        }
    }
}

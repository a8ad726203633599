using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Limen.Core;
using Limen.Core.Certificates;
using Limen.Text;

namespace Limen.Certificates;

/// <summary>Reads a server's certificate with its key and its issuers, from PEM or PKCS#12.</summary>
internal static class KeyFile
{
    /// <param name="path">The certificates, and the key too unless <paramref name="keyPath"/> has it.</param>
    /// <param name="keyPath">A key in PEM.</param>
    /// <param name="password">Asked only if something is encrypted.</param>
    public static (X509Certificate2 Leaf, X509Certificate2Collection All) Read(string path, string? keyPath, Func<string> password)
    {
        var bytes = TextDecoder.ReadFile(path);
        if (keyPath is null && bytes is [0x30, >= 0x80, ..])
        {
            var bundle = ReadPkcs12(bytes, null) ?? ReadPkcs12(bytes, password())
                ?? throw new OperatorException($"The password does not open {path}, or it is not PKCS#12. A certificate alone needs --key.");
            return (bundle.FirstOrDefault(certificate => certificate.HasPrivateKey) ?? throw NoKey(path), bundle);
        }

        var all = CertificateFile.Parse(bytes).Certificates;
        var key = CertificateFile.TextOf(keyPath is null ? bytes : TextDecoder.ReadFile(keyPath));
        var secret = !key.Contains("PRIVATE KEY-----", StringComparison.Ordinal) ? throw NoKey(keyPath ?? path)
            : key.Contains("BEGIN ENCRYPTED", StringComparison.Ordinal) ? password()
            : null;
        var cause = secret is null ? "" : ", or the password is wrong";
        return (
            all.Select(certificate => Join(certificate, key, secret)).FirstOrDefault(joined => joined is not null)
                ?? throw new OperatorException($"The key belongs to no certificate in {path}{cause}."),
            all);
    }

    private static OperatorException NoKey(string path) => new($"{path} holds no private key; name the key's file with --key.");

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

using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Limen.Core;
using Limen.Core.Certificates;
using Limen.Storage;

namespace Limen.Certificates;

/// <summary>A certificate and its key, kept as NAME.pem and NAME.key.</summary>
internal sealed class PemFiles(string directory, string name)
{
    public string CertificatePath { get; } = Path.Combine(directory, $"{name}.pem");

    public string KeyPath { get; } = Path.Combine(directory, $"{name}.key");

    public bool Exists => File.Exists(CertificatePath);

    /// <summary>The certificate without its key, followed by any intermediates in the file.</summary>
    public X509Certificate2Collection ReadChain() => Reading(() =>
    {
        var chain = new X509Certificate2Collection();
        chain.ImportFromPemFile(CertificatePath);
        return chain.Count > 0 ? chain : throw new CryptographicException("It holds no certificate.");
    });

    public X509Certificate2 ReadWithKey() => Reading(() => X509Certificate2.CreateFromPemFile(CertificatePath, KeyPath));

    public ServerIdentity ReadIdentity() => new(ReadWithKey(), [.. ReadChain().Skip(1)]);

    /// <summary>The certificate goes first and comes back last, so that a crash never leaves it beside another's key.</summary>
    public void Write(X509Certificate2 certificate, RSA key)
    {
        Directory.CreateDirectory(directory);
        File.Delete(CertificatePath);
        DataDirectory.WritePrivate(KeyPath, Encoding.ASCII.GetBytes($"{key.ExportPkcs8PrivateKeyPem()}\n"));
        DataDirectory.WritePrivate(CertificatePath, Encoding.ASCII.GetBytes($"{certificate.ExportCertificatePem()}\n"));
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(
                CertificatePath, File.GetUnixFileMode(CertificatePath) | UnixFileMode.GroupRead | UnixFileMode.OtherRead);
        }
    }

    private T Reading<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception exception) when (exception is CryptographicException or ArgumentException or IOException)
        {
            throw new OperatorException(
                $"Cannot use {CertificatePath} with {KeyPath} ({exception.Message.TrimEnd('.')}); "
                + "restore them, or delete both to get new ones.",
                exception);
        }
    }
}

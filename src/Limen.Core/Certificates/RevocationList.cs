using System.Security.Cryptography.X509Certificates;
using Org.BouncyCastle.Asn1.X509;
using Org.BouncyCastle.X509;

namespace Limen.Core.Certificates;

/// <summary>A CRL (RFC 5280, 5). The framework can neither verify one nor look into it.</summary>
public sealed class RevocationList
{
    /// <summary>About 400,000 entries.</summary>
    public const int MaxBytes = 16 << 20;

    private readonly HashSet<string> _serials;

    private RevocationList(X509Crl list)
    {
        (Der, Issuer, IssuedAt, ExpiresAt) = (list.GetEncoded(), list.IssuerDN.ToString(), list.ThisUpdate, list.NextUpdate);
        _serials =
            [.. (list.GetRevokedCertificates() ?? new HashSet<X509CrlEntry>()).Select(e => Key(e.SerialNumber.ToByteArray()))];
    }

    public byte[] Der { get; }

    public string Issuer { get; }

    public DateTime IssuedAt { get; }

    public DateTime? ExpiresAt { get; }

    public int Count => _serials.Count;

    /// <summary>Reads one CRL, in DER or PEM.</summary>
    /// <exception cref="OperatorException">It is not a whole CRL.</exception>
    public static RevocationList Parse(byte[] bytes)
    {
        try
        {
            var list = bytes.Length > MaxBytes ? null : new X509CrlParser().ReadCrl(bytes);
            return list is null ? throw new OperatorException($"That is not a CRL of at most {MaxBytes >> 20} MB.")
                : list.GetExtensionValue(X509Extensions.DeltaCrlIndicator) is not null
                    ? throw new OperatorException("That is a delta CRL; Limen needs the full one.")
                : new(list);
        }
        catch (Exception e) when (e is not OperatorException)
        {
            // The parser throws a dozen kinds of exception for broken input.
            throw new OperatorException($"That is not a readable CRL ({e.Message.TrimEnd('.')}).", e);
        }
    }

    public bool IsSignedBy(X509Certificate2 authority)
    {
        var (list, signer) = (new X509Crl(Der), new Org.BouncyCastle.X509.X509Certificate(authority.RawData));
        try
        {
            return list.IssuerDN.Equivalent(signer.SubjectDN) && list.IsSignatureValid(signer.GetPublicKey());
        }
        catch (Exception e) when (e is ArgumentException or InvalidCastException
            or Org.BouncyCastle.Security.GeneralSecurityException
            or Org.BouncyCastle.Security.SecurityUtilityException)
        {
            return false;
        }
    }

    public bool Revokes(X509Certificate2 certificate) => _serials.Contains(Key(certificate.SerialNumberBytes.Span));

    private static string Key(ReadOnlySpan<byte> serial) => Convert.ToHexString(serial.TrimStart((byte)0));
}

using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Org.BouncyCastle.Tls;
using Org.BouncyCastle.Tls.Crypto;

namespace Limen.Eap.Tls;

/// <summary>Signs with the platform's RSA or ECDSA. BouncyCastle's own RSA takes fifteen times as long.</summary>
internal sealed class PlatformSigner(X509Certificate2 certificate) : TlsSigner
{
    private readonly AsymmetricAlgorithm _key = (AsymmetricAlgorithm?)certificate.GetRSAPrivateKey()
        ?? certificate.GetECDsaPrivateKey()
        ?? throw new ArgumentException("The certificate has no RSA or EC private key.", nameof(certificate));

    public bool IsRsa => _key is RSA;

    public SignatureAndHashAlgorithm? Choose(IList<SignatureAndHashAlgorithm>? offered, bool tls13) => SignatureKind.Usable(tls13)
        .Where(kind => IsRsa ? kind.Padding is not null : kind.Padding is null && (!tls13 || kind.CurveBits == _key.KeySize))
        .Select(kind => kind.Algorithm)
        .FirstOrDefault(algorithm => offered?.Contains(algorithm) == true);

    public byte[] GenerateRawSignature(SignatureAndHashAlgorithm algorithm, byte[] hash)
    {
        var kind = SignatureKind.Of(SignatureScheme.From(algorithm));
        return _key is RSA rsa
            ? rsa.SignHash(hash, kind.Hash, kind.Padding!)
            : ((ECDsa)_key).SignHash(hash, DSASignatureFormat.Rfc3279DerSequence);
    }

    public TlsStreamSigner? GetStreamSigner(SignatureAndHashAlgorithm algorithm) => null;
}

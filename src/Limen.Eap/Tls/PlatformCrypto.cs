using System.Security.Cryptography;
using Org.BouncyCastle.Crypto.Prng;
using Org.BouncyCastle.Security;
using Org.BouncyCastle.Tls;
using Org.BouncyCastle.Tls.Crypto;
using Org.BouncyCastle.Tls.Crypto.Impl.BC;

namespace Limen.Eap.Tls;

/// <summary>BouncyCastle's TLS primitives, with the platform's random numbers and its checking of clients' signatures.</summary>
internal sealed class PlatformCrypto() : BcTlsCrypto(new SecureRandom(new CryptoApiRandomGenerator()))
{
    public static PlatformCrypto Shared { get; } = new();

    public override TlsCertificate CreateCertificate(short type, byte[] encoding) => type == CertificateType.X509
        ? new PlatformCertificate(this, encoding)
        : throw new TlsFatalAlert(AlertDescription.unsupported_certificate);

    private sealed class PlatformCertificate(BcTlsCrypto crypto, byte[] encoding)
        : BcTlsCertificate(crypto, encoding), TlsVerifier
    {
        private readonly byte[] _encoding = encoding;

        public override byte[] GetEncoded() => _encoding;

        public override TlsVerifier CreateVerifier(short signatureAlgorithm) => this;

        public override Tls13Verifier CreateVerifier(int signatureScheme) =>
            new Verifier13(this, SignatureKind.Of(signatureScheme));

        public TlsStreamVerifier? GetStreamVerifier(DigitallySigned digitallySigned) => null;

        public bool VerifyRawSignature(DigitallySigned digitallySigned, byte[] hash) =>
            Verify(SignatureKind.Of(SignatureScheme.From(digitallySigned.Algorithm)), hash, digitallySigned.Signature);

        // A key of the wrong kind throws, which the library turns into a decrypt_error.
        public bool Verify(SignatureKind kind, byte[] hash, byte[] signature)
        {
            using AsymmetricAlgorithm key = kind.Padding is null ? ECDsa.Create() : RSA.Create();
            key.ImportSubjectPublicKeyInfo(SubjectPublicKeyInfo.GetEncoded(), out _);
            return key is RSA rsa
                ? rsa.VerifyHash(hash, signature, kind.Hash, kind.Padding!)
                : ((ECDsa)key).VerifyHash(hash, signature, DSASignatureFormat.Rfc3279DerSequence);
        }
    }

    private sealed class Verifier13(PlatformCertificate certificate, SignatureKind kind) : MemoryStream, Tls13Verifier
    {
        public Stream Stream => this;

        public bool VerifySignature(byte[] signature) =>
            certificate.Verify(kind, CryptographicOperations.HashData(kind.Hash, ToArray()), signature);
    }
}

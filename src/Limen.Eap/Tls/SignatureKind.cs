using System.Security.Cryptography;
using Org.BouncyCastle.Tls;

namespace Limen.Eap.Tls;

/// <summary>A TLS signature scheme in the platform's terms: RSA if it has a padding, else ECDSA.</summary>
/// <param name="Scheme">Its number in TLS.</param>
/// <param name="Hash">What is signed.</param>
/// <param name="Padding">Null for ECDSA.</param>
/// <param name="CurveBits">The curve that TLS 1.3 ties an ECDSA scheme to.</param>
internal sealed record SignatureKind(int Scheme, HashAlgorithmName Hash, RSASignaturePadding? Padding, int CurveBits = 0)
{
    /// <summary>PKCS #1 comes before PSS, which many TPMs and smart cards get wrong.</summary>
    private static readonly SignatureKind[] All =
    [
        new(SignatureScheme.ecdsa_secp256r1_sha256, HashAlgorithmName.SHA256, null, 256),
        new(SignatureScheme.ecdsa_secp384r1_sha384, HashAlgorithmName.SHA384, null, 384),
        new(SignatureScheme.ecdsa_secp521r1_sha512, HashAlgorithmName.SHA512, null, 521),
        new(SignatureScheme.rsa_pkcs1_sha256, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1),
        new(SignatureScheme.rsa_pkcs1_sha384, HashAlgorithmName.SHA384, RSASignaturePadding.Pkcs1),
        new(SignatureScheme.rsa_pkcs1_sha512, HashAlgorithmName.SHA512, RSASignaturePadding.Pkcs1),
        new(SignatureScheme.rsa_pss_rsae_sha256, HashAlgorithmName.SHA256, RSASignaturePadding.Pss),
        new(SignatureScheme.rsa_pss_rsae_sha384, HashAlgorithmName.SHA384, RSASignaturePadding.Pss),
        new(SignatureScheme.rsa_pss_rsae_sha512, HashAlgorithmName.SHA512, RSASignaturePadding.Pss),
    ];

    public SignatureAndHashAlgorithm Algorithm { get; } = SignatureScheme.GetSignatureAndHashAlgorithm(Scheme);

    public static IEnumerable<SignatureKind> Usable(bool tls13) =>
        All.Where(kind => !tls13 || kind.Padding != RSASignaturePadding.Pkcs1);

    public static List<SignatureAndHashAlgorithm> Algorithms(bool tls13) => [.. Usable(tls13).Select(kind => kind.Algorithm)];

    public static SignatureKind Of(int scheme) =>
        Array.Find(All, kind => kind.Scheme == scheme) ?? throw new TlsFatalAlert(AlertDescription.illegal_parameter);
}

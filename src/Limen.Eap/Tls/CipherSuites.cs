using static Org.BouncyCastle.Tls.CipherSuite;

namespace Limen.Eap.Tls;

/// <summary>The cipher suites that are spoken.</summary>
internal static class CipherSuites
{
    private static readonly Dictionary<int, string> Names = new()
    {
        [TLS_AES_128_GCM_SHA256] = nameof(TLS_AES_128_GCM_SHA256),
        [TLS_AES_256_GCM_SHA384] = nameof(TLS_AES_256_GCM_SHA384),
        [TLS_CHACHA20_POLY1305_SHA256] = nameof(TLS_CHACHA20_POLY1305_SHA256),
        [TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256] = nameof(TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256),
        [TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384] = nameof(TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384),
        [TLS_ECDHE_RSA_WITH_CHACHA20_POLY1305_SHA256] = nameof(TLS_ECDHE_RSA_WITH_CHACHA20_POLY1305_SHA256),
        [TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256] = nameof(TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256),
        [TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384] = nameof(TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384),
        [TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256] = nameof(TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256),
    };

    private static readonly int[] ForRsa = Without("_ECDSA_"), ForEcdsa = Without("_RSA_");

    public static int[] For(bool rsaKey) => rsaKey ? ForRsa : ForEcdsa;

    public static string Name(int suite) => Names[suite];

    private static int[] Without(string key) =>
        [.. Names.Keys.Where(suite => !Names[suite].Contains(key, StringComparison.Ordinal))];
}

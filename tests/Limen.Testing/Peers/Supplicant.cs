namespace Limen.Testing;

/// <summary>A client's 802.1X profile, as <c>eapol_test</c> and <c>wpa_supplicant</c> read it.</summary>
/// <param name="Method">The outer method, and for a tunnel its <c>phase2</c>: <c>TLS</c>, <c>TTLS auth=PAP</c>.</param>
/// <param name="Identity">In a tunnel, the inner one.</param>
/// <param name="CaFile">The CA that the server's certificate must lead to.</param>
public sealed record Supplicant(string Method, string Identity, string CaFile)
{
    public string? Password { get; init; }

    /// <summary>A PEM file with the client's certificate and key.</summary>
    public string? CertificateFile { get; init; }

    /// <summary>The only version that it offers.</summary>
    public string Tls { get; init; } = "1.2";

    public string Phase1 { get; init; } = "";

    /// <summary>More lines for the network block.</summary>
    public IReadOnlyList<string> Settings { get; init; } = [];

    public IEnumerable<string> NetworkBlock()
    {
        var versions = Enumerable.Range(0, 4).Select(minor => $"tls_disable_tlsv1_{minor}={(Tls == $"1.{minor}" ? 0 : 1)}");
        (string Name, string? Value)[] quoted =
        [
            ("identity", Identity), ("password", Password), ("ca_cert", CaFile),
            ("client_cert", CertificateFile), ("private_key", CertificateFile),
            ("phase1", $"{string.Join(' ', versions)} {Phase1}"), ("phase2", Method.Split(' ').ElementAtOrDefault(1)),
        ];
        return
        [
            "network={", "key_mgmt=IEEE8021X", $"eap={Method.Split(' ')[0]}",
            .. quoted.Where(each => each.Value is not null).Select(each => $"{each.Name}=\"{each.Value}\""),
            .. Settings, "}",
        ];
    }
}

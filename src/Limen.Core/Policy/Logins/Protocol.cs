namespace Limen.Core.Policy;

/// <summary>How an identity proves itself. The names are stored.</summary>
public enum Protocol
{
    /// <summary>MAB: the MAC is looked up, and proves nothing.</summary>
    Lookup,
    Pap,
    Chap,
    MsChapV2,
    EapMd5,
    EapTls,
    PeapMsChapV2,
    PeapGtc,
    TtlsPap,
    TtlsMsChapV2,
    TtlsEapMsChapV2,
    TtlsEapGtc,
}

/// <summary>ISE's names for the protocols and their parts.</summary>
public static class Protocols
{
    private static readonly string[] Names = [.. Enum.GetValues<Protocol>().Select(protocol => protocol switch
    {
        _ when protocol.Tunnel() is { } tunnel => $"{tunnel} ({protocol.EapMethod() ?? protocol.Proof()})",
        Protocol.Chap => "CHAP/MD5",
        Protocol.MsChapV2 => "MSCHAPV2",
        _ => protocol.EapMethod() ?? protocol.Proof(),
    })];

    public static bool IsEap(this Protocol protocol) => protocol >= Protocol.EapMd5;

    /// <summary>As the Monitoring API shows it: <c>PEAP (EAP-MSCHAPv2)</c>.</summary>
    public static string Name(this Protocol protocol) => Names[(int)protocol];

    public static Protocol? Parse(string? name) => Array.IndexOf(Names, name) is >= 0 and var index ? (Protocol)index : null;

    public static string? Tunnel(this Protocol protocol) => protocol switch
    {
        Protocol.PeapMsChapV2 or Protocol.PeapGtc => "PEAP",
        >= Protocol.TtlsPap => "EAP-TTLS",
        _ => null,
    };

    public static string? EapMethod(this Protocol protocol) => protocol switch
    {
        Protocol.EapMd5 => "EAP-MD5",
        Protocol.EapTls => "EAP-TLS",
        Protocol.PeapMsChapV2 or Protocol.TtlsEapMsChapV2 => "EAP-MSCHAPv2",
        Protocol.PeapGtc or Protocol.TtlsEapGtc => "EAP-GTC",
        _ => null,
    };

    public static string Proof(this Protocol protocol) => protocol switch
    {
        Protocol.Lookup => "Lookup",
        Protocol.Pap or Protocol.TtlsPap or Protocol.PeapGtc or Protocol.TtlsEapGtc => "PAP_ASCII",
        Protocol.Chap or Protocol.EapMd5 => "CHAP/MD5",
        Protocol.EapTls => "x509_PKI",
        _ => "MSCHAPv2",
    };
}

using Limen.Core.Policy;
using Limen.Eap;

namespace Limen.Access.Eap;

/// <summary>Translates between the policy's protocols and EAP's method types.</summary>
internal static class EapOffers
{
    /// <summary>In the order in which they are offered, unless another is preferred.</summary>
    private static readonly (Protocol Protocol, EapType Outer, EapType Inner)[] All =
    [
        (Protocol.PeapMsChapV2, EapType.Peap, EapType.MsChapV2),
        (Protocol.PeapGtc, EapType.Peap, EapType.Gtc),
        (Protocol.EapTls, EapType.Tls, EapType.None),
        (Protocol.TtlsPap, EapType.Ttls, EapType.None),
        (Protocol.TtlsMsChapV2, EapType.Ttls, EapType.None),
        (Protocol.TtlsEapMsChapV2, EapType.Ttls, EapType.MsChapV2),
        (Protocol.TtlsEapGtc, EapType.Ttls, EapType.Gtc),
        (Protocol.EapMd5, EapType.Md5, EapType.None),
    ];

    /// <summary>The permitted methods inside this tunnel, or outside any if it is None.</summary>
    public static EapType[] Of(AllowedProtocols protocols, EapType tunnel)
    {
        var allowed = All.Where(each => protocols.Objection(each.Protocol) is null);
        var preferred = Array.Find(All, each => each.Protocol == protocols.Preferred).Outer;
        return tunnel == EapType.None
            ? [.. allowed.Select(each => each.Outer).Distinct().OrderBy(type => type != preferred)]
            : [.. allowed.Where(each => each.Outer == tunnel && each.Inner != EapType.None).Select(each => each.Inner)];
    }

    /// <summary>Without an inner method, the first protocol of the outer one.</summary>
    public static Protocol ProtocolOf(EapType outer, EapType inner) =>
        All.First(each => each.Outer == outer && (inner == EapType.None || each.Inner == inner)).Protocol;

    public static Protocol ProtocolOf(EapType outer, PasswordClaim claim) => claim switch
    {
        { Method: EapType.Md5 } => Protocol.EapMd5,
        { Method: EapType.None, Proof: MsChapV2Proof } => Protocol.TtlsMsChapV2,
        _ => ProtocolOf(outer, claim.Method),
    };
}

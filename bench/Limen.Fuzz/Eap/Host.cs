using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Limen.Eap;
using Limen.Eap.Methods;
using Limen.Eap.Tls;

namespace Limen.Fuzz.Eap;

/// <summary>A policy with one password and no trusted certificate, which remembers what it was asked.</summary>
internal sealed class Host : IEapHost
{
    public const string Password = "Right-pass-1";

    private static readonly Lazy<TlsServerIdentity> Identity = new(() =>
    {
        var request = new CertificateRequest("CN=radius", ECDsa.Create(ECCurve.NamedCurves.nistP256), HashAlgorithmName.SHA256);
        var certificate = request.CreateSelfSigned(DateTimeOffset.UnixEpoch, DateTimeOffset.UnixEpoch.AddYears(99));
        return new(certificate, [], TimeProvider.System);
    });

    public int MaxPacketLength { get; init; } = 1400;

    public bool RequiresCryptobinding { get; init; }

    public bool PasswordHasExpired { get; init; }

    public TlsServerIdentity Certificate => Identity.Value;

    public IReadOnlyList<byte[]> TrustedNames => [];

    public bool SawRightPassword { get; private set; }

    public bool Failed { get; private set; }

    public string? NewPassword { get; private set; }

    public IReadOnlyList<EapType> Methods(EapType tunnel) =>
        tunnel == EapType.None ? [EapType.Peap, EapType.Ttls, EapType.Tls, EapType.Md5] : [EapType.MsChapV2, EapType.Gtc];

    public void Note(EapEvent happened, EapType method) { }

    public void Fail(EapError reason, string? detail) => Failed = true;

    public ValueTask<ProofResult> CheckPasswordAsync(PasswordClaim claim)
    {
        Require(claim.UserName.Length <= EapChannel.MaxIdentityLength);
        SawRightPassword = claim.Proof.Matches(Utf8(Password));
        var right = PasswordHasExpired ? ProofResult.RightButMustChange : ProofResult.Right;
        return new(SawRightPassword ? right : ProofResult.Wrong);
    }

    public ValueTask<bool> ChangePasswordAsync(string password, PasswordClaim claim)
    {
        NewPassword = password;
        return new(true);
    }

    public bool CheckChain(IReadOnlyList<byte[]> chain) => false;

    public ValueTask<bool> CheckCertificateHolderAsync() => throw new InvalidOperationException("No chain was trusted.");

    public ValueTask<bool> CheckResumedAsync(object login) => throw new InvalidOperationException("No session may be resumed.");
}

using Limen.Eap.Tls;

namespace Limen.Eap;

/// <summary>What happens in a conversation that is worth a line in its record.</summary>
public enum EapEvent
{
    IdentityRead,
    Offered,

    /// <summary>The peer declined an offer and asked for this method.</summary>
    AskedFor,
    TakenUp,
    HandshakeBegun,
    HandshakeCompleted,
    SessionResumed,
    CryptobindingVerified,
    Succeeded,
}

/// <summary>What the host makes of a proof.</summary>
public enum ProofResult
{
    Wrong,
    Right,
    RightButMustChange,
}

/// <summary>Who the peer says it is, and its proof.</summary>
/// <param name="Method">The EAP method that carried it, or <see cref="EapType.None"/> for TTLS's own PAP and MSCHAPv2.</param>
/// <param name="UserName">In a tunnel, the inner identity.</param>
/// <param name="Proof">To be checked against the user's password.</param>
public sealed record PasswordClaim(EapType Method, string UserName, PasswordProof Proof);

/// <summary>The side of one conversation that knows the policy and the users. Calls never overlap.</summary>
public interface IEapHost
{
    /// <summary>The longest EAP packet that the link to the peer takes.</summary>
    int MaxPacketLength { get; }

    TlsServerIdentity Certificate { get; }

    /// <summary>The encoded names of the CAs whose client certificates are welcome.</summary>
    IReadOnlyList<byte[]> TrustedNames { get; }

    bool RequiresCryptobinding { get; }

    /// <summary>
    /// The methods that are permitted in this tunnel, or outside any if it is None. The first is offered first.
    /// </summary>
    IReadOnlyList<EapType> Methods(EapType tunnel);

    void Note(EapEvent happened, EapType method);

    /// <summary>Told as soon as it is known: the peer may go silent before the conversation has been wound up.</summary>
    void Fail(EapError reason, string? detail);

    ValueTask<ProofResult> CheckPasswordAsync(PasswordClaim claim);

    /// <summary>Follows <see cref="ProofResult.RightButMustChange"/>. The claim is made with the new password.</summary>
    ValueTask<bool> ChangePasswordAsync(string password, PasswordClaim claim);

    /// <summary>Whether the chain is trusted. The peer has yet to prove that it has the key.</summary>
    bool CheckChain(IReadOnlyList<byte[]> chain);

    /// <summary>The peer has proved that it has the key of the chain that was checked.</summary>
    ValueTask<bool> CheckCertificateHolderAsync();

    /// <summary>Whether the login that was given to <see cref="EapServer.AllowResumption"/> still holds.</summary>
    ValueTask<bool> CheckResumedAsync(object login);
}

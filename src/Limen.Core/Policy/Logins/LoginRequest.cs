using Limen.Core.Attempts;
using Limen.Core.Collections;

namespace Limen.Core.Policy;

/// <summary>What the policy is asked to decide.</summary>
/// <param name="Connection">Who is connected where.</param>
/// <param name="Attributes">The request's RADIUS attributes in wire form.</param>
/// <param name="Protocol">How the identity proves itself. MAB is <see cref="Protocol.Lookup"/> even when EAP-MD5 carries
/// it.</param>
public sealed record LoginRequest(Connection Connection, ReadOnlyMemory<byte> Attributes, Protocol Protocol)
{
    /// <summary>The identity to check: in a tunnel the inner one. Null under MAB and EAP-TLS.</summary>
    public string? UserName { get; init; }

    /// <summary>Null under MAB and EAP-TLS.</summary>
    public Credential? Credential { get; init; }

    /// <summary>Under EAP-TLS, the <see cref="CertificateFields"/> of a certificate that has been verified.</summary>
    public ValueList<NamedValue> Certificate { get; init; }

    public bool IsMab => Protocol == Protocol.Lookup;
}

/// <summary>The policy's answer.</summary>
public sealed record Decision
{
    /// <summary>Without its steps, which the trail adds.</summary>
    public required Verdict Verdict { get; init; }

    /// <summary>The identity that was checked.</summary>
    public string? UserName { get; init; }

    /// <summary>Whether the credential was right. The login may be refused all the same, by an authorization rule.</summary>
    public bool Authenticated { get; init; }

    /// <summary>What to give. Null unless the login is accepted.</summary>
    public Grant? Grant { get; init; }

    /// <summary>The grant's attributes that take their value from the login, with those values.</summary>
    public ValueList<ReplyItem> ComputedItems { get; init; }

    /// <summary>What the certificate, the directory and the configuration said. It goes into the attempt.</summary>
    public ValueList<NamedValue> Evidence { get; init; }

    /// <summary>The internal user who gave the right password but must choose a new one.</summary>
    public Guid? MustChangePassword { get; init; }

    /// <summary>For a tunnel whose password was right, what a resumption presents in its place.</summary>
    public EarlierProof? Proof { get; init; }

    /// <summary>The record of the attempt.</summary>
    public Attempt ToAttempt(Connection connection, Trail trail) =>
        trail.ToAttempt(connection, Verdict) with { UserName = UserName, Evidence = Evidence };
}

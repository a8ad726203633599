using System.Security.Cryptography;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>A peer's proof that it knows a password.</summary>
public abstract class Credential
{
    /// <summary>The password itself, if the protocol carries it. Only such a proof can be put to a directory by a bind.</summary>
    public virtual Secret? Password => null;

    /// <summary>Whether <see cref="MatchesNtHash"/> can check it.</summary>
    public virtual bool TakesNtHash => false;

    public abstract bool Matches(Secret password);

    public virtual bool MatchesNtHash(ReadOnlySpan<byte> hash) => false;
}

/// <summary>The password as it was typed: PAP and GTC.</summary>
public sealed class PlainPassword(Secret sent) : Credential
{
    public override Secret Password => sent;

    public override bool Matches(Secret password) => sent.Equals(password);
}

/// <summary>
/// The proof of an earlier login, whose TLS session is being resumed. The account is looked up afresh, and an internal user's
/// password must still be the same. Only a successful <see cref="Decision"/> gives one.
/// </summary>
public sealed class EarlierProof : Credential
{
    private readonly byte[]? _fingerprint;

    internal EarlierProof(Guid storeId, Secret? password) =>
        (StoreId, _fingerprint) = (storeId, password is null ? null : SHA256.HashData(password.Utf8));

    /// <summary>The store that accepted it. Another store's account of the same name has proved nothing.</summary>
    internal Guid StoreId { get; }

    public override bool Matches(Secret password) =>
        CryptographicOperations.FixedTimeEquals(_fingerprint, SHA256.HashData(password.Utf8));
}

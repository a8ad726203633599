using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>How an identity proves itself.</summary>
public enum Protocol
{
    /// <summary>MAB: the MAC is looked up, and proves nothing.</summary>
    Lookup,
    Pap,
    Chap,
    MsChapV2,
}

/// <summary>A peer's proof that it knows a password.</summary>
public abstract class Credential
{
    public abstract Protocol Protocol { get; }

    public abstract bool Matches(Secret password);
}

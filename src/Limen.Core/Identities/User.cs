using Limen.Core.Collections;
using Limen.Core.Configuration;

namespace Limen.Core.Identities;

/// <summary>An account of the internal user store.</summary>
public sealed record User : Entity
{
    /// <summary>PAP carries no more (RFC 2865, 5.2).</summary>
    public const int MaxPasswordBytes = 128;

    /// <summary>RADIUS carries no more in one attribute.</summary>
    public const int MaxNameLength = 253;

    /// <summary>Kept sealed and not hashed, because CHAP needs the password itself.</summary>
    public Secret? Password { get; init; }

    public bool Enabled { get; init; } = true;

    public ValueList<Guid> GroupIds { get; init; }

    internal override IEnumerable<Guid> References => GroupIds;

    internal override void Validate(Validator check)
    {
        check.Name(Name, MaxNameLength);
        check.Secret("password", Password, MaxPasswordBytes, required: true);
        check.That(Password?.Reveal().Any(char.IsControl) != true, "password", "it must not hold control characters");
        foreach (var id in GroupIds)
        {
            check.Exists<UserGroup>("identityGroups", id);
        }
    }
}

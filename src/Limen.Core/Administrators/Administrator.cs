using Limen.Core.Collections;
using Limen.Core.Configuration;

namespace Limen.Core.Administrators;

/// <summary>What an administrator may do. The names follow ISE's admin groups.</summary>
public enum Role
{
    /// <summary>Everything.</summary>
    SuperAdmin,
    SystemAdmin,
    MntAdmin,
    ErsAdmin,
    ErsOperator,
}

/// <summary>An account for the APIs. It cannot log in to the network, and a network user cannot use the APIs.</summary>
public sealed record Administrator : Entity
{
    public const int MaxNameLength = 64;

    /// <summary>From <see cref="AdminPassword.Hash"/>.</summary>
    public Secret? PasswordHash { get; init; }

    public ValueList<Role> Roles { get; init; }

    public bool Enabled { get; init; } = true;

    /// <summary>Changing this forgets the account's wrong passwords, and so ends a lockout on every running server.</summary>
    public DateTime? UnlockedAt { get; init; }

    public bool Holds(params ReadOnlySpan<Role> anyOf)
    {
        foreach (var role in Roles.Span)
        {
            if (role == Role.SuperAdmin || anyOf.IndexOf(role) >= 0)
            {
                return true;
            }
        }

        return false;
    }

    internal override void Validate(Validator check)
    {
        // HTTP Basic ends the name at the first colon.
        check.Name(Name, MaxNameLength, forbidden: ":");
        check.Required("password", PasswordHash is not null);
        check.That(Roles.Count > 0, "roles", "an administrator needs at least one role");
    }

    internal override void ValidateLeaving(Validator check) => check.That(
        !IsActiveSuperAdmin() || check.Config.All<Administrator>().Any(admin => admin.IsActiveSuperAdmin()),
        "roles",
        "it is the only enabled Super Admin; add another first");

    private bool IsActiveSuperAdmin() => Enabled && Roles.Contains(Role.SuperAdmin);
}

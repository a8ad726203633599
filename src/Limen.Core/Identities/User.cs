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

    /// <summary>The account came from a server that does not give passwords out. It cannot log in until it has one.</summary>
    public bool AwaitsPassword { get; init; }

    /// <summary>The right password is refused until the user has chosen a new one.</summary>
    public bool MustChangePassword { get; init; }

    public bool Enabled { get; init; } = true;

    /// <summary>The last day, in UTC, on which the account works.</summary>
    public DateOnly? LastDay { get; init; }

    public ValueList<Guid> GroupIds { get; init; }

    public string? FirstName { get; init; }

    public string? LastName { get; init; }

    public string? Email { get; init; }

    /// <summary>In order of name.</summary>
    public ValueList<NamedValue> CustomAttributes { get; init; }

    public DateOnly Created { get; init; }

    public DateOnly Modified { get; init; }

    internal override IEnumerable<Guid> References => GroupIds;

    internal override Entity Stamp(Entity? before, ConfigEdit edit)
    {
        var today = DateOnly.FromDateTime(edit.Now);
        var old = before as User;
        var same =
            this with
            {
                Created = old?.Created ?? today,
                Modified = old?.Modified
                ?? today,
                AwaitsPassword = AwaitsPassword && Password is null
            };
        return same == old ? same : same with { Modified = today };
    }

    internal override void Validate(Validator check)
    {
        check.Name(Name, MaxNameLength);
        check.Secret("password", Password, MaxPasswordBytes, required: !AwaitsPassword);
        check.That(Password?.Reveal().Any(char.IsControl) != true, "password", "it must not hold control characters");
        check.Text("firstName", FirstName, Validator.DefaultNameLength);
        check.Text("lastName", LastName, Validator.DefaultNameLength);
        check.Text("email", Email, 254);
        check.That(Email is null
            || Email.Split('@') is [{ Length: > 0 }, { Length: > 0 }], "email", "it must look like name@example.com");
        foreach (var id in GroupIds)
        {
            check.Exists<UserGroup>("identityGroups", id);
        }

        check.That(CustomAttributes.Count <= CustomField.MaxCount, "customAttributes", $"{CustomField.MaxCount} is the most");
        foreach (var (name, value) in CustomAttributes)
        {
            check.Name(name, field: "customAttributes");
            check.Text($"customAttributes.{name}", value, CustomField.MaxValueLength);
        }
    }
}

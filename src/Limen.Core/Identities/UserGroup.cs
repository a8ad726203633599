using Limen.Core.Configuration;

namespace Limen.Core.Identities;

/// <summary>A group of internal users. A user may be in several.</summary>
public sealed record UserGroup : Entity
{
    public const string PathRoot = "User Identity Groups";

    // Lists of groups are written with these separators, in the APIs and in CSV files.
    internal override void Validate(Validator check) => check.Name(Name, forbidden: ":,;|");
}

using Limen.Core.Collections;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>An LDAP directory, such as Active Directory. Conditions name its groups as <c>NAME:ExternalGroups</c>.</summary>
public sealed record LdapDirectory : IdentitySource
{
    /// <summary>URLs, in the order in which they are tried.</summary>
    public ValueList<string> Servers { get; init; }

    public string BaseDn { get; init; } = "";

    public string? BindDn { get; init; }

    public Secret? BindPassword { get; init; }

    /// <summary>The attributes of a user's entry that conditions can test.</summary>
    public ValueList<string> Attributes { get; init; }

    internal override bool ShapesItsUsers => true;

    internal override void Validate(Validator check)
    {
        base.Validate(check);
        check.Required("servers", Servers.Count > 0);
    }
}

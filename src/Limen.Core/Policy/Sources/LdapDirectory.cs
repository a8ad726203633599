using System.Text.RegularExpressions;
using Limen.Core.Collections;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>How a directory keeps its users and groups.</summary>
public enum DirectorySchema
{
    ActiveDirectory,
    OpenLdap,
}

/// <summary>An LDAP directory, such as Active Directory. Conditions name its groups as <c>NAME:ExternalGroups</c>.</summary>
public sealed partial record LdapDirectory : IdentitySource
{
    public const int DefaultTimeoutSeconds = 5;

    // The servers share one time limit, so more of them would leave each too little.
    private const int MaxServers = 8;
    private const int MaxTimeoutSeconds = 60;
    private const int MaxNames = 32;
    private const int MaxText = 1024;

    /// <summary>URLs, in the order in which they are tried. <c>ldap://</c> means StartTLS: there is no clear text.</summary>
    public ValueList<string> Servers { get; init; }

    public DirectorySchema Schema { get; init; }

    public string BaseDn { get; init; } = "";

    /// <summary>The account that searches. Without one, searches are anonymous.</summary>
    public string? BindDn { get; init; }

    public Secret? BindPassword { get; init; }

    /// <summary>In PEM, the only CAs that the servers' certificates may come from. Null means the system's.</summary>
    public string? CaCertificates { get; init; }

    /// <summary>The attribute that holds the login name. Null means the schema's.</summary>
    public string? UserAttribute { get; init; }

    /// <summary>An LDAP filter that a user's entry must match besides its name. Null means the schema's.</summary>
    public string? UserFilter { get; init; }

    /// <summary>Where groups are searched. Null means the domain (the <c>dc=</c> parts) of <see cref="BaseDn"/>.</summary>
    public string? GroupBaseDn { get; init; }

    /// <summary>What may stand for DOMAIN in <c>DOMAIN\user</c> and <c>user@DOMAIN</c>, besides the base's domain.</summary>
    public ValueList<string> Domains { get; init; }

    /// <summary>The attribute that holds the NT hash, such as <c>sambaNTPassword</c>. MS-CHAPv2 needs one.</summary>
    public string? NtHashAttribute { get; init; }

    /// <summary>The limit for a whole login, over all servers.</summary>
    public int TimeoutSeconds { get; init; } = DefaultTimeoutSeconds;

    /// <summary>The attributes of a user's entry that conditions can test.</summary>
    public ValueList<string> Attributes { get; init; }

    internal override bool ShapesItsUsers => true;

    internal override void Validate(Validator check)
    {
        base.Validate(check);
        check.Required("servers", Servers.Count > 0);
        check.That(Servers.Count <= MaxServers, "servers", $"a directory has {MaxServers} servers at most");
        check.That(Servers.All(IsServer), "servers", "each must be ldaps://HOST[:PORT], or ldap://HOST[:PORT] for StartTLS");
        check.That(Enum.IsDefined(Schema), "schema", "it must be ActiveDirectory or OpenLdap");
        check.Required("baseDn", BaseDn.Length > 0);
        CheckDn("baseDn", BaseDn.Length > 0 ? BaseDn : null);
        CheckDn("groupBaseDn", GroupBaseDn);
        check.Text("bindDn", BindDn, MaxText);
        check.Secret("bindPassword", BindPassword, MaxText);
        check.Authorities("caCertificates", CaCertificates);
        check.Text("userFilter", UserFilter, MaxText);
        check.That(UserFilter is null || IsFilter(UserFilter), "userFilter", "it must be one filter, like (objectClass=person)");
        check.Range("timeoutSeconds", TimeoutSeconds, 1, MaxTimeoutSeconds);
        check.That(Domains.Count <= MaxNames, "domains", $"{MaxNames} is the most");
        check.That(Attributes.Count <= MaxNames, "attributes", $"{MaxNames} is the most");
        CheckAttribute("userAttribute", UserAttribute);
        CheckAttribute("ntHashAttribute", NtHashAttribute);
        foreach (var domain in Domains)
        {
            check.Name(domain, forbidden: "\\@", field: "domains");
        }

        foreach (var name in Attributes)
        {
            CheckAttribute("attributes", name);

            // What conditions test is recorded with the login.
            string?[] reserved =
                [DirectoryAnswer.Groups, NtHashAttribute, "userPassword", "sambaNTPassword", "ipaNTHash", "unicodePwd"];
            check.That(!reserved.Contains(name, StringComparer.OrdinalIgnoreCase), "attributes", $"{name} cannot be among them");
        }

        void CheckAttribute(string field, string? name) =>
            check.That(name is null || AttributeName().IsMatch(name), field, $"{name} is not the name of an LDAP attribute");

        void CheckDn(string field, string? dn)
        {
            check.Text(field, dn, MaxText);
            check.That(dn is null || dn.Contains('='), field, "it must be a distinguished name, like dc=example,dc=com");
        }
    }

    private static bool IsServer(string url) =>
        Uri.TryCreate(url, UriKind.Absolute, out var uri)
        && uri is { Scheme: "ldap" or "ldaps", Host.Length: > 0, Port: not 0, UserInfo: "", PathAndQuery: "/", Fragment: "" };

    // It is joined to the test of the name, which it must not be able to close or reach.
    private static bool IsFilter(string filter)
    {
        var depth = 0;
        return filter is ['(', _, .., ')']
            && filter[..^1].All(c => (depth += c == '(' ? 1 : c == ')' ? -1 : 0) > 0)
            && depth == 1;
    }

    [GeneratedRegex(@"^[A-Za-z][A-Za-z0-9-]{0,127}\z")]
    private static partial Regex AttributeName();
}

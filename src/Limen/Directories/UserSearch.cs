using Limen.Core.Policy;

namespace Limen.Directories;

/// <summary>Turns a login name into the filter that finds its entry.</summary>
internal static class UserSearch
{
    /// <summary>The most that RADIUS can carry. A name from a tunnel or a certificate gets no more.</summary>
    public const int MaxNameLength = 253;

    private const string HostPrefix = "host/";

    public static string AttributeOf(LdapDirectory directory) =>
        directory.UserAttribute ?? (directory.Schema == DirectorySchema.ActiveDirectory ? "sAMAccountName" : "uid");

    public static string KindOf(LdapDirectory directory) => directory.UserFilter
        ?? (directory.Schema == DirectorySchema.ActiveDirectory
            ? "(objectClass=user)"
            : "(|(objectClass=person)(objectClass=account)(objectClass=posixAccount))");

    public static string[] DomainsOf(LdapDirectory directory) =>
        new DistinguishedName(directory.BaseDn).Domain is { Length: > 0 } own
            ? [.. directory.Domains.Prepend(own.Split('.')[0]).Prepend(own).Distinct(StringComparer.OrdinalIgnoreCase)]
            : [.. directory.Domains];

    /// <summary>
    /// Null if the name cannot be this directory's. A foreign domain is never dropped: that would admit another domain's
    /// certificate as its namesake here, or lock the namesake out with wrong passwords.
    /// </summary>
    public static string? FilterFor(LdapDirectory directory, string name)
    {
        if (name.Length is 0 or > MaxNameLength || name.Any(char.IsControl))
        {
            return null;
        }

        var (attribute, domains) = (AttributeOf(directory), DomainsOf(directory));
        var tests = new List<string>();
        if (name.StartsWith(HostPrefix, StringComparison.OrdinalIgnoreCase))
        {
            var labels = name[HostPrefix.Length..].Split('.', 2);
            Add(attribute, labels[0] + '$', labels.Length == 1 || IsOurs(labels[1]));
        }
        else if (name.Split('\\', 2) is [var domain, var account])
        {
            Add(attribute, account, IsOurs(domain));
        }
        else
        {
            Add(attribute, name, true);
            if (name.LastIndexOf('@') is > 0 and var at)
            {
                Add("userPrincipalName", name, directory.Schema == DirectorySchema.ActiveDirectory);
                Add(attribute, name[..at], IsOurs(name[(at + 1)..]));
            }
        }

        return tests.Count == 0 ? null : $"(&{KindOf(directory)}{LdapFilter.Any(tests)})";

        bool IsOurs(string text) => domains.Contains(text, StringComparer.OrdinalIgnoreCase);

        void Add(string type, string value, bool applies)
        {
            if (applies && value.Length > 0)
            {
                tests.Add(LdapFilter.Equal(type, value));
            }
        }
    }
}

using System.DirectoryServices.Protocols;
using Limen.Core.Attempts;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Policy;

namespace Limen.Directories;

/// <summary>One login's questions to a server: who is this, is the password right, is the account usable, which groups.</summary>
internal sealed record UserLookup(LdapDirectory Directory, string Name, Secret? Password, DateTimeOffset Now)
{
    // Users can edit some of their own attributes, and the values are recorded with each login.
    private const int MaxValuesPerAttribute = 64;
    private const int MaxValueLength = 1024;
    private const int NtHashLength = 16;

    public DirectoryAnswer Run(LdapLink link, Action<string>? progress = null)
    {
        if (UserSearch.FilterFor(Directory, Name) is not { } filter)
        {
            return Refuse(Step.UnknownIdentity, $"the name is malformed, or its domain is not one of those of {Directory.Name}");
        }

        string[] wanted =
        [
            .. AccountState.Attributes, .. Directory.Attributes, GroupSearch.MemberOf, GroupSearch.Uid,
            .. Password is null && Directory.NtHashAttribute is { } hash ? [hash] : (string[])[],
        ];
        var matches = link.Search(Directory.BaseDn, SearchScope.Subtree, filter, 2, wanted);
        if (matches is not [var user])
        {
            return matches is []
                ? Refuse(Step.UnknownIdentity, $"no user below {Directory.BaseDn} has the name")
                : Refuse(Step.DirectoryNameAmbiguous, $"several users below {Directory.BaseDn} have the name");
        }

        progress?.Invoke($"Found {user.Dn}.");
        if (Password is not null)
        {
            if (link.CheckPassword(user.Dn, Password) is { } diagnostic)
            {
                return Refuse(AccountState.OfRefusal(diagnostic), $"the directory refused the bind as {user.Dn}");
            }

            progress?.Invoke("The password is right.");
        }
        else if (Directory.Schema == DirectorySchema.ActiveDirectory && user.Number(AccountState.Control) is null)
        {
            throw new DirectoryException($"the bind account may not read {AccountState.Control}", serverIsDown: false);
        }

        if (AccountState.Of(user, Now, hasBound: Password is not null) is { } state)
        {
            return Refuse(state, $"so says the entry {user.Dn}");
        }

        var groups = new GroupSearch(link, Directory).DnsOf(user)
            .SelectMany(dn => new DistinguishedName(dn).Spellings(Directory.GroupBaseDn))
            .Select(group => new NamedValue(DirectoryAnswer.Groups, group));
        var attributes = Directory.Attributes.SelectMany(attribute => user.Texts(attribute)
            .Where(value => value.Length <= MaxValueLength)
            .Take(MaxValuesPerAttribute)
            .Select(value => new NamedValue(attribute, value)));
        return new() { Facts = [.. groups, .. attributes], NtHash = NtHashOf(user) };
    }

    private static DirectoryAnswer Refuse(Step reason, string detail) => new() { Failure = reason, Detail = detail };

    // Samba's schema keeps it in hexadecimal, and FreeIPA's as it is.
    private byte[]? NtHashOf(LdapEntry user) => Directory.NtHashAttribute is not { } attribute ? null
        : user.Values[attribute].FirstOrDefault() is { Length: NtHashLength } raw ? raw
        : user.Text(attribute) is { Length: 2 * NtHashLength } hex && hex.All(char.IsAsciiHexDigit) ? Convert.FromHexString(hex)
        : null;
}

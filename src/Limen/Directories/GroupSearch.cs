using System.DirectoryServices.Protocols;
using Limen.Core.Policy;

namespace Limen.Directories;

/// <summary>Finds all of a user's groups, or fails: a missing one could be the one that shuts the user out.</summary>
internal sealed class GroupSearch(LdapLink link, LdapDirectory directory)
{
    public const string MemberOf = "memberOf";
    public const string Uid = "uid";

    /// <summary>About as many as Windows allows in one logon.</summary>
    private const int MaxGroups = 1024;

    /// <summary>Each level costs a search.</summary>
    private const int MaxDepth = 16;

    /// <summary>Keeps a filter well below what servers take in one request.</summary>
    private const int TermsPerSearch = 100;

    private readonly string _base = BaseOf(directory);

    public static string BaseOf(LdapDirectory directory) =>
        directory.GroupBaseDn ?? new DistinguishedName(directory.BaseDn).DomainDn ?? directory.BaseDn;

    public IEnumerable<string> DnsOf(LdapEntry user) =>
        directory.Schema == DirectorySchema.ActiveDirectory ? FromToken(user) : ByWalking(user);

    private static DirectoryException TooMany() =>
        new($"the user has more groups than {MaxGroups} or than the server sends, or they nest over {MaxDepth} deep", false);

    // The server computes tokenGroups with nesting and the primary group, so it is empty only if it may not be read.
    private IEnumerable<string> FromToken(LdapEntry user)
    {
        var sids = Read(user.Dn, "tokenGroups").SelectMany(entry => entry.Values["tokenGroups"]).ToList();
        return sids.Count switch
        {
            0 => throw new DirectoryException(
                "the bind account may not read tokenGroups; add it to Windows Authorization Access Group", serverIsDown: false),
            > MaxGroups => throw TooMany(),
            _ => Matching(sids.Select(sid => LdapFilter.Equal("objectSid", sid)), "cn").Select(group => group.Dn),
        };
    }

    private HashSet<string> ByWalking(LdapEntry user)
    {
        var (found, within) = (new HashSet<string>(StringComparer.OrdinalIgnoreCase), new DistinguishedName(_base));
        List<LdapEntry> level = [user];
        for (var depth = 0; level.Count > 0; depth++)
        {
            if (depth > MaxDepth)
            {
                throw TooMany();
            }

            var terms = level
                .SelectMany(entry => (string[])[LdapFilter.Equal("member", entry.Dn), LdapFilter.Equal("uniqueMember", entry.Dn)])
                .Concat(depth == 0 ? user.Texts(Uid).Select(uid => LdapFilter.Equal("memberUid", uid)) : []);
            var named = level.SelectMany(entry => entry.Texts(MemberOf))
                .Where(dn => new DistinguishedName(dn).DepthBelow(within) is not null);
            level =
            [
                .. Matching(terms, MemberOf).Where(group => IsNew(group.Dn)),
                .. named.Where(IsNew).SelectMany(dn => Read(dn, MemberOf)),
            ];
        }

        return found;

        bool IsNew(string dn) => found.Add(dn) && (found.Count <= MaxGroups ? true : throw TooMany());
    }

    private List<LdapEntry> Read(string dn, string attribute) =>
        link.Search(dn, SearchScope.Base, LdapFilter.Anything, 1, attribute) ?? throw TooMany();

    private IEnumerable<LdapEntry> Matching(IEnumerable<string> terms, string attribute) =>
        terms.Chunk(TermsPerSearch).SelectMany(some =>
            link.Search(_base, SearchScope.Subtree, LdapFilter.Any(some), MaxGroups, attribute) ?? throw TooMany());
}

using System.Text;
using System.Text.RegularExpressions;

namespace Limen.Directories;

/// <summary>A DN (RFC 4514) taken apart, the entry's own part first.</summary>
internal sealed partial class DistinguishedName(string text)
{
    private readonly (string Type, string Value)[] _parts =
        [.. Part().Matches(text).Select(part => (part.Groups[1].Value.Trim(), Unescape(part.Groups[2].Value)))];

    /// <summary>The <c>dc=</c> parts at the end as a DNS name. Empty if there are none.</summary>
    public string Domain => string.Join('.', _parts[^DomainParts..].Select(part => part.Value));

    public string? DomainDn => DomainParts == 0 ? null : string.Join(',', _parts[^DomainParts..].Select(p => $"dc={p.Value}"));

    private int DomainParts => Enumerable.Reverse(_parts).TakeWhile(part => Same(part.Type, "dc")).Count();

    /// <summary>How many levels this is below another, or null if it is outside.</summary>
    public int? DepthBelow(DistinguishedName other) =>
        _parts.Length - other._parts.Length is >= 0 and var depth
        && _parts[depth..].Zip(other._parts, (a, b) => Same(a.Type, b.Type) && Same(a.Value, b.Value)).All(same => same)
            ? depth
            : null;

    /// <summary>The ways in which a condition may name the group that has this DN.</summary>
    public IEnumerable<string> Spellings(string? groupBaseDn)
    {
        yield return text;
        if (DomainParts > 0)
        {
            var path = Enumerable.Reverse(_parts[..^DomainParts]).Select(p => p.Value.Replace(@"\", @"\\").Replace("/", @"\/"));
            yield return string.Join('/', path.Prepend(Domain));
        }

        // Only siblings are sure to differ in name. Anywhere else, whoever may make a group could make a second "Staff".
        if (groupBaseDn is not null && DepthBelow(new(groupBaseDn)) == 1
            && _parts[0] is var (type, name) && Same(type, "cn") && !name.AsSpan().ContainsAny('=', '/'))
        {
            yield return name;
        }
    }

    private static bool Same(string a, string b) => a.Equals(b, StringComparison.OrdinalIgnoreCase);

    private static string Unescape(string value) => Escape().Replace(value, escape => escape.Groups[1].Success
        ? Encoding.UTF8.GetString(Convert.FromHexString(escape.Value.Replace(@"\", "")))
        : escape.Value[1..]);

    [GeneratedRegex(@"\G([^=,]+)=((?>\\.|[^\\,])*)(?:,|\z)", RegexOptions.Singleline)]
    private static partial Regex Part();

    [GeneratedRegex(@"(\\[0-9A-Fa-f]{2})+|\\.", RegexOptions.Singleline)]
    private static partial Regex Escape();
}

using System.DirectoryServices.Protocols;
using System.Globalization;
using System.Text;

namespace Limen.Directories;

/// <summary>An entry that a search found.</summary>
internal sealed record LdapEntry(string Dn, ILookup<string, byte[]> Values)
{
    public static LdapEntry Of(SearchResultEntry entry) => new(
        entry.DistinguishedName,
        entry.Attributes.Values.Cast<DirectoryAttribute>()
            .SelectMany(attribute => attribute.GetValues(typeof(byte[])).Select(value => (attribute.Name, Value: (byte[])value)))
            .ToLookup(pair => pair.Name, pair => pair.Value, StringComparer.OrdinalIgnoreCase));

    public IEnumerable<string> Texts(string attribute) => Values[attribute].Select(Encoding.UTF8.GetString);

    public string? Text(string attribute) => Texts(attribute).FirstOrDefault();

    public long? Number(string attribute) => long.TryParse(Text(attribute), CultureInfo.InvariantCulture, out var n) ? n : null;
}

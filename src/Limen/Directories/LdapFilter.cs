using System.Text;

namespace Limen.Directories;

/// <summary>Search filters (RFC 4515). A value stays a value, whatever it holds.</summary>
internal static class LdapFilter
{
    public const string Anything = "(objectClass=*)";

    public static string Equal(string attribute, string value) => Equal(attribute, Encoding.UTF8.GetBytes(value));

    public static string Equal(string attribute, byte[] value) =>
        $"({attribute}={string.Concat(value.Select(b => char.IsAsciiLetterOrDigit((char)b) ? $"{(char)b}" : $"\\{b:x2}"))})";

    public static string Any(IEnumerable<string> filters) => $"(|{string.Concat(filters)})";
}

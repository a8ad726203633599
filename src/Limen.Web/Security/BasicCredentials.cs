using System.Text;
using System.Text.Unicode;

namespace Limen.Web.Security;

/// <summary>Reads an Authorization header of the Basic scheme (RFC 7617).</summary>
internal static class BasicCredentials
{
    /// <summary>Room for the longest name and password at four bytes a character.</summary>
    private const int MaxBytes = 1024;

    private const string Scheme = "Basic ";

    public static (string Name, string Password)? Parse(string? header)
    {
        Span<byte> bytes = stackalloc byte[MaxBytes];
        if (header?.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) != true
            || !Convert.TryFromBase64Chars(header.AsSpan(Scheme.Length), bytes, out var length))
        {
            return null;
        }

        // curl sends UTF-8, and Python's requests sends Latin-1.
        bytes = bytes[..length];
        var encoding = Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1;
        var colon = bytes.IndexOf((byte)':');
        return colon < 0 ? null : (encoding.GetString(bytes[..colon]), encoding.GetString(bytes[(colon + 1)..]));
    }
}

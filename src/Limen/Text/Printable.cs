using System.Globalization;
using System.Text;
using Limen.Core;

namespace Limen.Text;

/// <summary>Keeps somebody else's text from starting a new line or steering the terminal.</summary>
internal static class Printable
{
    private const int QuotedLength = 60;

    public static string Escape(string text)
    {
        if (!text.Any(IsUnsafe))
        {
            return text;
        }

        var escaped = new StringBuilder(text.Length + 16);
        foreach (var c in text)
        {
            escaped.Append(c switch
            {
                '\n' => @"\n",
                '\r' => @"\r",
                '\t' => @"\t",
                _ when IsUnsafe(c) => $@"\u{(int)c:X4}",
                _ => c.ToString(),
            });
        }

        return escaped.ToString();
    }

    /// <summary>A value as messages cite it: in quotes, and cut short if it is long.</summary>
    public static string Quote(string text) => $"'{Escape(Excerpt.Of(text, QuotedLength, "..."))}'";

    public static string Count(int count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    // Format characters include those that reverse the direction of the text after them.
    private static bool IsUnsafe(char c) => char.GetUnicodeCategory(c)
        is UnicodeCategory.Control or UnicodeCategory.Format
        or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
}

namespace Limen.Core;

/// <summary>Shortens text for a message.</summary>
public static class Excerpt
{
    /// <summary>The text, or if it is longer than this, its start and the mark. A surrogate pair is never cut in two.</summary>
    public static string Of(string text, int length, string mark) =>
        text.Length <= length ? text : text[..(char.IsLowSurrogate(text[length]) ? length - 1 : length)] + mark;
}

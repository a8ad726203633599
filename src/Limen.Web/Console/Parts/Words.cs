namespace Limen.Web.Console.Parts;

/// <summary>Small turns of phrase that many pages need.</summary>
internal static class Words
{
    /// <summary>With a capital and a full stop.</summary>
    public static string Sentence(string text) =>
        text.Length == 0 ? text : $"{char.ToUpperInvariant(text[0])}{text[1..]}{(text[^1] is '.' or '?' ? "" : ".")}";

    /// <summary><c>1 session</c>, <c>1,200 sessions</c>.</summary>
    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>In its largest whole unit: <c>3 hours</c>.</summary>
    public static string Duration(TimeSpan span) =>
        span.TotalDays >= 2 ? Count((long)span.TotalDays, "day")
        : span.TotalHours >= 2 ? Count((long)span.TotalHours, "hour")
        : span.TotalMinutes >= 2 ? Count((long)span.TotalMinutes, "minute")
        : Count(Math.Max(0, (long)span.TotalSeconds), "second");
}

using System.Globalization;

namespace Limen.Web.Monitoring.Requests;

/// <summary>The bounds of AuthList in UTC ticks, both inclusive.</summary>
internal readonly record struct Period(long First, long Last)
{
    private const string Format = "yyyy-MM-dd HH:mm:ss.FFFFFFF";

    /// <summary>The end covers all of its last digit: 09:15:02 includes a login at 09:15:02.359.</summary>
    public static Period Parse(string start, string end, TimeZoneInfo zone) => new(
        Arguments.IsNull(start) ? long.MinValue : Readings(start, zone).Min(),
        Arguments.IsNull(end) ? long.MaxValue : Readings(end, zone).Max() + TicksInLastDigit(end) - 1);

    public bool Contains(DateTime utc) => utc.Ticks >= First && utc.Ticks <= Last;

    // When the clocks go back, one local time has two readings.
    private static IEnumerable<long> Readings(string text, TimeZoneInfo zone)
    {
        var spaced = text.Replace('T', ' ').Replace('+', ' ');
        if (!DateTime.TryParseExact(spaced, Format, CultureInfo.InvariantCulture, DateTimeStyles.None, out var local))
        {
            throw new CallFailedException(
                $"'{text}' is no time. Write YYYY-MM-DD hh:mm:ss.s in the server's time zone, or null.");
        }

        var offsets = zone.IsAmbiguousTime(local) ? zone.GetAmbiguousTimeOffsets(local) : [zone.GetUtcOffset(local)];
        return offsets.Select(offset => local.Ticks - offset.Ticks);
    }

    private static long TicksInLastDigit(string text) =>
        TimeSpan.TicksPerSecond / (long)Math.Pow(10, text.Split('.') is [_, var fraction] ? fraction.Length : 0);
}

using System.Globalization;
using Limen.Core.Collections;

namespace Limen.Core.Policy;

/// <summary>What stands in <c>time(days Mon,Tue hours 08:00-17:59 exceptDates 2026-12-24..2026-12-26)</c>.</summary>
internal static class ConditionTextTime
{
    public const string Parts = "days, hours, dates, exceptDays, exceptHours or exceptDates";

    public static string Format(TimeCondition time)
    {
        (string Part, string? Value)[] parts =
        [
            ("days", Format(time.Days)), ("hours", Format(time.Hours)), ("dates", Format(time.Dates)),
            ("exceptDays", Format(time.ExceptDays)), ("exceptHours", Format(time.ExceptHours)),
            ("exceptDates", Format(time.ExceptDates)),
        ];
        return string.Join(' ', parts.Where(each => each.Value is not null).Select(each => $"{each.Part} {each.Value}"));
    }

    /// <summary>The condition with this part set, or null if there is no such part or it is set already.</summary>
    /// <exception cref="FormatException">The value does not suit; the message says what would.</exception>
    public static TimeCondition? With(TimeCondition time, string part, string value) => part.ToLowerInvariant() switch
    {
        "days" when time.Days.Count == 0 => time with { Days = Days(value) },
        "hours" when time.Hours is null => time with { Hours = Hours(value) },
        "dates" when time.Dates is null => time with { Dates = Dates(value) },
        "exceptdays" when time.ExceptDays.Count == 0 => time with { ExceptDays = Days(value) },
        "excepthours" when time.ExceptHours is null => time with { ExceptHours = Hours(value) },
        "exceptdates" when time.ExceptDates is null => time with { ExceptDates = Dates(value) },
        _ => null,
    };

    private static string? Format(ValueList<DayOfWeek> days) =>
        days.Count == 0 ? null : string.Join(',', days.Select(day => $"{day}"[..3]));

    private static string? Format(HourRange? hours) => hours is null ? null : $"{hours.Start:HH:mm}-{hours.End:HH:mm}";

    private static string? Format(DateRange? dates) =>
        dates is null ? null : $"{dates.First:yyyy-MM-dd}..{dates.Last:yyyy-MM-dd}";

    private static ValueList<DayOfWeek> Days(string text) =>
    [
        .. text.Split(',').Select(name => Enum.GetValues<DayOfWeek>().Cast<DayOfWeek?>()
            .FirstOrDefault(day => name.Length >= 3 && $"{day}".StartsWith(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new FormatException("days such as Mon,Tue,Wed")),
    ];

    private static HourRange Hours(string text) => text.Split('-') is [var from, var to]
        && TimeOnly.TryParseExact(from, "H:mm", CultureInfo.InvariantCulture, default, out var start)
        && TimeOnly.TryParseExact(to, "H:mm", CultureInfo.InvariantCulture, default, out var end)
        ? new(start, end)
        : throw new FormatException("hours such as 08:00-17:59");

    private static DateRange Dates(string text) => text.Split("..") is { Length: 1 or 2 } ends
        && DateOnly.TryParseExact(ends[0], "yyyy-MM-dd", out var first)
        && DateOnly.TryParseExact(ends[^1], "yyyy-MM-dd", out var last)
        ? new(first, last)
        : throw new FormatException("dates such as 2026-12-24..2026-12-26");
}

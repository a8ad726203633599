using Limen.Core.Collections;

namespace Limen.Core.Policy;

/// <summary>Days from the first to the last, inclusive.</summary>
public sealed record DateRange(DateOnly First, DateOnly Last)
{
    internal bool Contains(DateTime time) => DateOnly.FromDateTime(time) is var day && day >= First && day <= Last;
}

/// <summary>A part of each day, from the start of one minute to the end of another. It may run past midnight.</summary>
public sealed record HourRange(TimeOnly Start, TimeOnly End)
{
    internal bool Contains(DateTime time) => new TimeOnly(time.Hour, time.Minute) is var now
        && (Start <= End ? now >= Start && now <= End : now >= Start || now <= End);
}

/// <summary>Holds when the server's local time is in every range that is given, and in none of the exceptions.</summary>
public sealed record TimeCondition : Condition
{
    public DateRange? Dates { get; init; }

    public HourRange? Hours { get; init; }

    /// <summary>Empty means every day.</summary>
    public ValueList<DayOfWeek> Days { get; init; }

    public DateRange? ExceptDates { get; init; }

    public HourRange? ExceptHours { get; init; }

    public ValueList<DayOfWeek> ExceptDays { get; init; }

    internal bool Covers(DateTime time) =>
        Dates?.Contains(time) != false && Hours?.Contains(time) != false && (Days.Count == 0 || Days.Contains(time.DayOfWeek))
        && ExceptDates?.Contains(time) != true && ExceptHours?.Contains(time) != true && !ExceptDays.Contains(time.DayOfWeek);
}

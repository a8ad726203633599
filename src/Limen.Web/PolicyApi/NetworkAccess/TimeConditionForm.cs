using System.Globalization;
using System.Text.Json.Nodes;
using Limen.Core.Collections;
using Limen.Core.Policy;
using Limen.Web.Ers.Model;
using static Limen.Web.PolicyApi.NetworkAccess.PolicyCalls;

namespace Limen.Web.PolicyApi.NetworkAccess;

/// <summary>The fields of a <c>TimeAndDateCondition</c>. Each has a twin for the exceptions.</summary>
internal static class TimeConditionForm
{
    private const string Dates = "datesRange", Hours = "hoursRange", Days = "weekDays", Except = "Exception";
    private const string DateFormat = "yyyy-MM-dd", TimeFormat = "HH:mm";

    public static readonly ErsField Fields = Shape([.. FieldsOf(""), .. FieldsOf(Except)]);

    public static TimeCondition Read(Submission sent, string prefix)
    {
        return new()
        {
            Dates = ReadDates(Dates),
            Hours = ReadHours(Hours),
            Days = ReadDays(Days),
            ExceptDates = ReadDates(Dates + Except),
            ExceptHours = ReadHours(Hours + Except),
            ExceptDays = ReadDays(Days + Except),
        };

        DateRange? ReadDates(string field) => ReadRange(field, "Date", DateFormat, "2026-03-01") is var (start, end)
            ? new(DateOnly.FromDateTime(start), DateOnly.FromDateTime(end))
            : null;

        HourRange? ReadHours(string field) => ReadRange(field, "Time", "H:mm", "08:00") is var (start, end)
            ? new(TimeOnly.FromDateTime(start), TimeOnly.FromDateTime(end))
            : null;

        ValueList<DayOfWeek> ReadDays(string field)
        {
            var names = sent.Document.Items(field).Select(day => (string)day!).Distinct().ToList();
            if (names.Remove(""))
            {
                sent.Mistakes.Add(prefix + field, "a day needs a name");
            }

            return [.. names.Select(Enum.Parse<DayOfWeek>)];
        }

        (DateTime, DateTime)? ReadRange(string field, string unit, string format, string example)
        {
            if (sent.Document[field] is not JsonObject { Count: > 0 } range)
            {
                return null;
            }

            bool TryRead(string end, out DateTime value) =>
                DateTime.TryParseExact(range.Text(end + unit), format, CultureInfo.InvariantCulture, default, out value);
            if (TryRead("start", out var first) && TryRead("end", out var last))
            {
                return (first, last);
            }

            sent.Mistakes.Add(prefix + field, $"it needs a start{unit} and an end{unit}, such as {example}");
            return null;
        }
    }

    public static JsonObject Write(TimeCondition time) => new()
    {
        [Dates] = Write(time.Dates),
        [Dates + Except] = Write(time.ExceptDates),
        [Hours] = Write(time.Hours),
        [Hours + Except] = Write(time.ExceptHours),
        [Days] = Write(time.Days),
        [Days + Except] = Write(time.ExceptDays),
    };

    private static ErsField[] FieldsOf(string suffix) =>
    [
        ErsField.Group(Dates + suffix, "", ErsField.Text("startDate"), ErsField.Text("endDate")),
        ErsField.Group(Hours + suffix, "", ErsField.Text("startTime"), ErsField.Text("endTime")),
        ErsField.List(Days + suffix, "", ErsField.Choice("day", Enum.GetNames<DayOfWeek>())),
    ];

    private static JsonObject? Write(DateRange? range) =>
        range is null ? null : Range("Date", DateFormat, range.First, range.Last);

    private static JsonObject? Write(HourRange? range) =>
        range is null ? null : Range("Time", TimeFormat, range.Start, range.End);

    private static JsonArray? Write(ValueList<DayOfWeek> days) => days.Count == 0 ? null : days.ToArray(day => day.ToString());

    private static JsonObject Range(string unit, string format, IFormattable start, IFormattable end) => new()
    {
        [$"start{unit}"] = start.ToString(format, CultureInfo.InvariantCulture),
        [$"end{unit}"] = end.ToString(format, CultureInfo.InvariantCulture),
    };
}

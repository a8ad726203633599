using System.Globalization;
using Limen.Core.Attempts;
using Limen.Web.Xml;

namespace Limen.Web.Monitoring.Answers;

/// <summary>The answers that are the same in both dialects and say nothing of a session.</summary>
internal static class SmallAnswers
{
    public const int StandaloneNode = 0;

    public static Row<int> Count { get; } =
        new("sessionCount", [Fields<int>.Int("count", count => count) with { Always = true }]);

    public static Row<string> Product { get; } = new(
        "product",
        [Fields<string>.Text("version", version => version), Fields<string>.Int("type_of_node", _ => StandaloneNode)],
        new("name", "string", _ => "Limen"));

    public static Row<(string Type, bool Done)> Coa { get; } = new(
        "remoteCoA",
        [Fields<(string Type, bool Done)>.Boolean("results", coa => coa.Done) with { Always = true }],
        new("requestType", "string", coa => coa.Type));

    public static Listing<IEnumerable<FailureReason>, FailureReason> FailureReasons { get; } = new(
        "failureReasonList",
        reasons => reasons,
        new Row<FailureReason>(
            "failureReason",
            [
                Fields<FailureReason>.Text("code", reason => $"{reason.Id} {reason.Text}"),
                Fields<FailureReason>.Text("cause", reason => reason.Cause),
                Fields<FailureReason>.Text("resolution", reason => reason.Resolution),
            ],
            new("id", "int", reason => reason.Id.ToString(CultureInfo.InvariantCulture))));
}

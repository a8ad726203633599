using System.Globalization;
using Limen.Core.Attempts;
using Limen.Web.Operations;
using Limen.Web.Xml;

namespace Limen.Web.Monitoring.Answers;

/// <summary>The answers that are the same in both dialects and say nothing of a session.</summary>
internal static class SmallAnswers
{
    public static Row<int> Count { get; } =
        new("sessionCount", [Fields<int>.Int("count", count => count) with { Always = true }]);

    public static Row<NodeType> Product { get; } = new(
        "product",
        [Fields<NodeType>.Text("version", _ => LimenWeb.ApiLevel), Fields<NodeType>.Int("type_of_node", type => (int)type)],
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

using System.Xml.Linq;
using Limen.Web.Xml;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Monitoring.Answers;

/// <summary>
/// Serves an XSD for each kind of answer. One for all would not do: two kinds share the root activeSessionList.
/// </summary>
internal static class Schemas
{
    private static readonly Dictionary<string, Func<Dialect, XElement[]>> Roots = new(StringComparer.OrdinalIgnoreCase)
    {
        ["Count.xsd"] = _ => [SmallAnswers.Count.Declare()],
        ["ActiveList.xsd"] = dialect => [ActiveListAnswer.Shape[dialect].Declare()],
        ["Session.xsd"] = dialect => [SessionAnswers.Parameters[dialect].Declare()],
        ["SessionID.xsd"] = _ => [SessionAnswers.ById.Declare()],
        ["Delete.xsd"] = dialect => [RestResult.Deletion[dialect].Declare()],
        ["Version.xsd"] = _ => [SmallAnswers.Product.Declare()],
        ["FailureReasons.xsd"] = _ => [SmallAnswers.FailureReasons.Declare()],
        ["AuthStatus.xsd"] = dialect =>
            [AuthStatusAnswer.Full[dialect].Declare(), AuthStatusAnswer.AnyPartial(dialect).Declare()],
        ["AcctStatus.xsd"] = dialect => [AcctStatusAnswer.Shape[dialect].Declare()],
        ["CoA.xsd"] = _ => [SmallAnswers.Coa.Declare()],
        ["Error.xsd"] = _ => [RestResult.Error.Declare()],
    };

    public static async Task ServeAsync(Call call)
    {
        var roots = Roots.GetValueOrDefault(call.Arguments[0])
            ?? throw new CallFailedException($"The schemas are {string.Join(", ", Roots.Keys)}.", StatusCodes.Status404NotFound);
        using var output = new XmlOutput(call.Context.Response);
        output.Markup($"\n{Xsd.Schema(roots(call.Dialect))}\n");
        await output.CompleteAsync();
    }
}

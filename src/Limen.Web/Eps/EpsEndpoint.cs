using System.Xml.Linq;
using Limen.Core;
using Limen.Core.Audit;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Operations;
using Limen.Core.Policy;
using Limen.Core.Sessions;
using Limen.Web.Operations;
using Limen.Web.Security;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Eps;

/// <summary>
/// ISE's Endpoint Protection Service under <c>/ise/eps/</c>, which security tools still call. Its GETs change state, so they
/// need a role that writes; the gatekeeper keeps other sites out.
/// </summary>
internal sealed class EpsEndpoint(
    Gatekeeper gatekeeper,
    Quarantine quarantine,
    IConfigStore config,
    IDeployment deployment,
    IAuditLog audit,
    MetricsEndpoint metrics,
    TimeProvider time)
{
    public const string Pattern = "/ise/eps/{call}/{value}";

    private static readonly Dictionary<string, (bool Applies, bool ByAddress)> Changes = new(StringComparer.OrdinalIgnoreCase)
    {
        ["QuarantineByMAC_S"] = (true, false),
        ["QuarantineByIP_S"] = (true, true),
        ["UnQuarantineByMAC_S"] = (false, false),
        ["UnQuarantineByIP_S"] = (false, true),
    };

    public async Task ServeAsync(HttpContext http)
    {
        metrics.CountRequest("eps", http.Response);
        (http.Response.StatusCode, var content) = await AnswerAsync(http);
        http.Response.ContentType = "application/xml;charset=utf-8";
        await http.Response.WriteAsync(new XElement("EPS_RESULT", content).ToString(SaveOptions.DisableFormatting));
    }

    private async Task<(int Status, XElement[] Content)> AnswerAsync(HttpContext http)
    {
        var (call, value) = ((string)http.Request.RouteValues["call"]!, (string)http.Request.RouteValues["value"]!);
        var admission = await gatekeeper.IdentifyAsync(http);
        if (admission is not { Actor: { } actor, Account: { } account })
        {
            return Failure(admission.Status, admission.Reason);
        }

        if (call.Equals("isQuarantineByMAC", StringComparison.OrdinalIgnoreCase))
        {
            return MacAddress.TryParse(value, out var mac)
                ? Success(new XElement("userData", Quarantine.Holds(mac, config.Current)))
                : Failure(StatusCodes.Status400BadRequest, "The path must end in a MAC address.");
        }

        if (!Changes.TryGetValue(call, out var change))
        {
            return Failure(StatusCodes.Status404NotFound, $"The calls are isQuarantineByMAC, {string.Join(", ", Changes.Keys)}.");
        }

        if (!account.Holds(RoleSets.Writers))
        {
            return Refuse(StatusCodes.Status403Forbidden, Gatekeeper.NeedsRole(RoleSets.Writers));
        }

        if (deployment.ReferChanges() is { } referral)
        {
            return Refuse(referral.Status, referral.Reason);
        }

        try
        {
            var mac = change.ByAddress ? await quarantine.LocateAsync(value) : Quarantine.ReadMac(value);

            // The connectors take these two elements, beside Success, to mean that the device did not follow.
            return await ChangeAsync(actor, mac, change.Applies) is { Done: false } answer
                ? Success(new XElement("failureType", "CoA"), Message(answer.Explanation))
                : Success();
        }
        catch (OperatorException failure)
        {
            var status = failure is StorageUnavailableException
                ? StatusCodes.Status503ServiceUnavailable
                : StatusCodes.Status400BadRequest;
            return Refuse(status, failure.Message);
        }

        (int, XElement[]) Refuse(int status, string reason)
        {
            Audit(actor, change.Applies, http.Request.Path.ToUriComponent(), $"refused: {status}");
            return Failure(status, reason);
        }
    }

    // A repeat sends the CoA again: it is how a client retries after a device did not answer.
    private async Task<CoaResult?> ChangeAsync(Actor actor, MacAddress mac, bool applies)
    {
        if (applies ? Quarantine.Holds(mac, config.Current) : AncAssignment.Of(mac, config.Current) is null)
        {
            Audit(actor, applies, mac.ToString(), "no change");
            return await quarantine.SendCoaAsync(mac);
        }

        var outcome = applies
            ? await quarantine.ApplyAsync(actor, mac, Quarantine.BuiltInPolicy)
            : await quarantine.ClearAsync(actor, mac);
        return await outcome.DeviceAnswer;
    }

    private void Audit(Actor actor, bool applies, string target, string outcome) =>
        audit.Record(new(time.GetUtcNow().UtcDateTime, actor, applies ? "anc apply" : "anc clear", target, outcome));

    private static (int, XElement[]) Success(params XElement[] more) =>
        (StatusCodes.Status200OK, [new("status", "Success"), new("errorCode", 0), .. more]);

    private static (int, XElement[]) Failure(int status, string reason) =>
        (status, [new("status", "Failure"), new("errorCode", status), Message(reason)]);

    // A message may quote the path, and XML cannot carry every character that a path can.
    private static XElement Message(string text) =>
        new("failureMessage", string.Concat(text.Select(c => System.Xml.XmlConvert.IsXmlChar(c) ? c : '?')));
}

using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Core.Journal;
using Limen.Core.Operations;
using Limen.Core.Sessions;
using Limen.Web.Monitoring.Answers;
using Limen.Web.Monitoring.Requests;
using Limen.Web.Operations;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Monitoring;

/// <summary>Every call of the Monitoring API.</summary>
internal sealed class CallTable(
    SessionCalls sessions, StatusCalls status, ControlCalls control, IConfigStore config, IDeployment deployment)
{
    private static readonly string[] Get = [HttpMethods.Get];
    private static readonly string[] Put = [HttpMethods.Put];
    private static readonly string[] GetOrPut = [HttpMethods.Get, HttpMethods.Put];
    private static readonly string[] Delete = [HttpMethods.Delete];

    private readonly Route[] _routes =
    [
        new(Get, "Session/ActiveCount", call => sessions.CountAsync(call, counts => counts.Active)),
        new(Get, "Session/PostureCount", call => sessions.CountAsync(call, counts => counts.Postured)),
        new(Get, "Session/ProfilerCount", call => sessions.CountAsync(call, counts => counts.Profiled)),
        new(Get, "Session/ActiveList", sessions.ActiveListAsync),
        new(Get, "Session/AuthList/{start}/{end}", sessions.AuthListAsync),
        new(Get, "Session/MACAddress/{mac}", call => sessions.LatestAsync(call, LookupKey.Station)),
        new(Get, "Session/UserName/{name}", call => sessions.LatestAsync(call, LookupKey.User)),
        new(Get, "Session/IPAddress/{nas-ip}", call => sessions.LatestAsync(call, ip => LookupKey.Device(Arguments.Address(ip)))),
        new(Get, "Session/EndPointIPAddress/{ip}", call =>
            sessions.LatestAsync(call, ip => LookupKey.EndpointAddress(Arguments.Address(ip)))),
        new(Get, "Session/Active/SessionID/{id}/{output-type}", sessions.ByAuditIdAsync),
        new(Delete, "Session/Delete/MACAddress/{mac}", call => control.DeleteAsync(call, DeletionScope.Station)),
        new(Delete, "Session/Delete/SessionID/{id}", call => control.DeleteAsync(call, DeletionScope.AuditSessionId)),
        new(Delete, "Session/Delete/All", call => control.DeleteAsync(call, DeletionScope.All)),
        new(Get, "Version", call => call.AnswerAsync(SmallAnswers.Product, deployment.TypeOfNode())) { OnEveryNode = true },
        new(Get, "FailureReasons", call => call.AnswerAsync(SmallAnswers.FailureReasons, FailureReasons.In(config.Current))),
        new(GetOrPut, "AuthStatus/MACAddress/{mac}/{seconds}/{records}/{attributes}", status.AuthAsync),
        new(Put, "AuthStatus", status.AuthByBodyAsync),
        new(GetOrPut, "AcctStatus/MACAddress/{mac}/{seconds}", status.AcctAsync),
        new(GetOrPut, "AcctStatusTT/MACAddress/{mac}/{seconds}", status.AcctAsync),
        new(Put, "AcctStatus", status.AcctByBodyAsync),
        new(Put, "AcctStatusTT", status.AcctByBodyAsync),
        new(GetOrPut, "CoA/Reauth/[node]/{mac}/{type}/[nas-ip]/[dest-ip]", control.ReauthAsync),
        new(GetOrPut, "CoA/Disconnect/[node]/{mac}/{type}/[nas-ip]/[dest-ip]", control.DisconnectAsync),
        new(Get, "Schema/{name}", Schemas.ServeAsync) { OnEveryNode = true },
    ];

    /// <exception cref="CallFailedException">There is no such call.</exception>
    public Route Find(string[] segments)
    {
        if (Array.Find(_routes, route => route.Names(segments) && route.Takes(segments.Length)) is { } found)
        {
            return found;
        }

        var hint = Array.Find(_routes, route => route.Names(segments)) is { } near ? $" Its form is {near.Template}." : "";
        throw new CallFailedException($"There is no such call.{hint}", StatusCodes.Status404NotFound);
    }

    /// <summary>In a template, the call's name is followed by its {required} and [optional] arguments.</summary>
    internal sealed record Route(string[] Methods, string Template, Func<Call, Task> Serve)
    {
        private readonly int _required = Template.Count(c => c == '{');
        private readonly int _optional = Template.Count(c => c == '[');

        /// <summary>Whether a node without the Monitoring persona answers it too.</summary>
        public bool OnEveryNode { get; init; }

        public string[] Name { get; } = [.. Template.Split('/').TakeWhile(segment => char.IsLetter(segment[0]))];

        public bool Names(string[] segments) => segments.AsSpan().StartsWith(Name, StringComparer.OrdinalIgnoreCase);

        public bool Takes(int segments) => segments - Name.Length - _required is >= 0 and var extra && extra <= _optional;
    }
}

using System.Text.Json.Nodes;
using Limen.Core.Administrators;
using Limen.Core.Audit;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Posture;
using Limen.Core.Sessions;
using Limen.Web.Ers;
using Limen.Web.Ers.Wire;
using Limen.Web.PolicyApi;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Limen.Web.Posture;

/// <summary>
/// Takes posture reports, and tells an endpoint's posture. Every node takes them: a report is a finding like the profiler's, and
/// its sender cannot follow the primary about.
/// </summary>
internal sealed class PostureCalls(
    PostureGate gate, IConfigStore store, SessionTracker sessions, Reauthorizer reauthorizer, IAuditLog audit, TimeProvider time)
{
    private const string Prefix = $"{OpenApiRoutes.Prefix}posture/";
    private const string ReportAction = "posture report";
    private const string FleetAction = "posture webhook";

    /// <summary>Of a notice's unmatched hosts, so many are named in its audit record.</summary>
    private const int HostsNamed = 10;

    private DateTime Now => time.GetUtcNow().UtcDateTime;

    public void Map(IEndpointRouteBuilder app)
    {
        app.MapPost($"{Prefix}reports", gate.Serving(ReportAction, Audience.Reporters, ReportAsync));
        app.MapPost($"{Prefix}fleet", gate.Serving(FleetAction, Audience.Webhooks, FleetAsync));
        app.MapGet($"{Prefix}endpoints/{{mac}}", gate.Serving("posture show", Audience.Administrators, ShowAsync));
    }

    private static async Task<JsonObject> ReadAsync(HttpContext http) =>
        RequestBody.ParseJson(await RequestBody.ReadAsync(http.Request));

    private static PostureState StateOf(MacAddress mac, ConfigSnapshot config, DateTime now) =>
        PostureState.Of(config.FindEndpoint(mac), config, now);

    private static JsonObject Describe(MacAddress mac, ConfigSnapshot config, DateTime now)
    {
        var state = StateOf(mac, config, now);
        return new()
        {
            ["mac"] = $"{mac}",
            ["status"] = $"{state.Status}",
            ["failing"] = new JsonArray([.. state.Failing.Select(name => (JsonNode)name)]),
            ["expiresAt"] = config.FindEndpoint(mac)?.Findings?.Reports.Max(report => (DateTime?)report.ExpiresAt),
            ["nextChangeAt"] = state.Until,
        };
    }

    private async Task<JsonNode> ReportAsync(HttpContext http, Caller caller)
    {
        var form = ReportForm.Read(await ReadAsync(http));
        JsonObject answer = [];
        try
        {
            await FileAsync(caller, ReportAction, edit =>
            {
                PostureReport.File(form.Mac, form.Source, form.Checks, form.ValidFor, edit);
                answer = Describe(form.Mac, edit.Config, edit.Now);
            });
        }
        catch (ConfigRefusedException refused)
        {
            throw new ErsException(ErsError.Invalid, [.. refused.Problems.Select(each => $"{each.Field}: {each.Message}")]);
        }

        return answer;
    }

    // An unmatched host is no refusal: Fleet would send it again and again, and hold back the hosts that come after it.
    private async Task<JsonNode> FleetAsync(HttpContext http, Caller caller)
    {
        var notice = FleetNotice.Read(await ReadAsync(http));
        var matcher = new FleetMatcher(store.Current, notice.Hosts);
        var (matched, unmatched) = (new JsonArray(), new List<(FleetHost Host, string Why)>());
        await FileAsync(caller, FleetAction, edit =>
        {
            foreach (var host in notice.Hosts.DistinctBy(host => host.Id))
            {
                var (macs, why) = matcher.Find(host);
                try
                {
                    edit.Alone(part => macs.ToList().ForEach(mac => notice.File(mac, part)));
                    macs.ToList().ForEach(mac => matched.Add(Describe(mac, edit.Config, edit.Now)));
                }
                catch (ConfigRefusedException refused)
                {
                    why = refused.Message;
                }

                unmatched.AddRange(why is null ? [] : [(host, why)]);
            }
        });

        // Fleet does not read the answer, so this is where an operator learns of them.
        if (unmatched.Count > 0)
        {
            var named = string.Join(", ", unmatched.Take(HostsNamed).Select(each => $"{each.Host.HostName} ({each.Host.Id})"));
            audit.Record(new(Now, caller.Actor, FleetAction, named, $"{unmatched.Count} unmatched for '{notice.Check}'"));
        }

        return new JsonObject
        {
            ["matched"] = matched,
            ["unmatched"] = new JsonArray([.. unmatched.Select(each =>
                new JsonObject { ["id"] = each.Host.Id, ["hostname"] = each.Host.HostName, ["reason"] = each.Why })]),
        };
    }

    private Task<JsonNode> ShowAsync(HttpContext http, Caller caller)
    {
        var mac = MacAddress.ParseOrNull((string?)http.Request.RouteValues["mac"])
            ?? throw OpenApiCall.Invalid(ReportForm.MacAdvice);
        var (config, now) = (store.Current, Now);
        var endpoint = config.FindEndpoint(mac) ?? throw OpenApiCall.NotFound($"endpoint {mac}");
        var answer = Describe(mac, config, now);
        answer["reports"] = new JsonArray([.. (endpoint.Findings?.Reports ?? []).Select(report => new JsonObject
        {
            ["source"] = report.Source,
            ["receivedAt"] = report.At,
            ["expiresAt"] = report.ExpiresAt,
            ["checks"] = new JsonObject(
                report.Checks.Select(check => KeyValuePair.Create(check.Name, (JsonNode?)(check.FailingSince is null)))),
        })]);
        audit.Record(new(now, caller.Actor, "posture show", $"{mac}", AuditRecord.Done));
        return Task.FromResult<JsonNode>(answer);
    }

    // The records of changes are kept for ever, and reports never stop. So a report is stored like any other finding, and only
    // one that alters a status is recorded, among the records that are purged in time.
    private async Task FileAsync(Caller caller, string action, Action<ConfigEdit> file)
    {
        var (before, after, now) = (ConfigSnapshot.Empty, ConfigSnapshot.Empty, Now);
        var changes = await store.ChangeAsync(Actor.Profiler, action, edit =>
        {
            // Only here is a removal by another process sure to show.
            if (caller.Token is { } token && edit.Config.All<PostureToken>().Find(token.Id) is null)
            {
                throw PostureGate.UnknownToken;
            }

            before = edit.Config;
            file(edit);
            (after, now) = (edit.Config, edit.Now);
        });

        await sessions.CatchUpAsync();
        foreach (var mac in changes.Select(change => ((Core.Identities.Endpoint)change.Entity).Mac))
        {
            reauthorizer.CatchUp(mac);
            var (was, state) = (StateOf(mac, before, now).Status, StateOf(mac, after, now).Status);
            if (was != state)
            {
                audit.Record(new(now, caller.Actor, action, $"{mac}", $"{was} to {state}"));
            }
        }

        // So that every node shows the new state by the time that the sender has its answer.
        await sessions.CatchUpAsync();
    }
}

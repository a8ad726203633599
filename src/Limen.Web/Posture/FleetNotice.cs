using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Posture;
using Limen.Web.PolicyApi;

namespace Limen.Web.Posture;

/// <summary>A host as Fleet's webhook names it, which is without a MAC or a serial number.</summary>
internal sealed record FleetHost(long Id, string HostName);

/// <summary>Fleet's "failing policies" webhook: one policy, and the hosts that have begun to fail it.</summary>
internal sealed record FleetNotice(string Check, IReadOnlyList<FleetHost> Hosts)
{
    private const string Source = "fleet-webhook";

    /// <summary>Fleet's names can be longer than a check's, and Fleet would repeat a refused notice for ever.</summary>
    private const int MaxCheckLength = 128;

    /// <summary>That of a DNS name.</summary>
    private const int MaxHostNameLength = 255;

    public static FleetNotice Read(JsonObject body)
    {
        var policy = ReportForm.Text((body["policy"] as JsonObject)?["name"])?.Trim();
        if (string.IsNullOrEmpty(policy))
        {
            throw OpenApiCall.Invalid("policy.name: it must be text; only Fleet's webhook for failing policies belongs here");
        }

        var hosts = body["hosts"] as JsonArray ?? throw OpenApiCall.Invalid("hosts: it must be an array");
        return new(Cut(policy, MaxCheckLength), [.. hosts.Select((host, index) => new FleetHost(
            ReportForm.As<long>((host as JsonObject)?["id"])
                ?? throw OpenApiCall.Invalid($"hosts[{index}].id: it must be a number"),
            Cut(ReportForm.Text(host!["hostname"]) ?? "", MaxHostNameLength)))]);
    }

    /// <summary>Adds the failure to those of earlier notices, except any that a later report has shown to pass.</summary>
    public void File(MacAddress mac, ConfigEdit edit)
    {
        var endpoint = edit.Config.FindEndpoint(mac);
        var earlier = endpoint?.Findings?.Reports
            .FirstOrDefault(report => report.Source == Source && report.ExpiresAt > edit.Now);
        var failing = (earlier?.Checks ?? []).Select(check => check.Name)
            .Intersect(PostureState.Of(endpoint, edit.Config, edit.Now).Failing, StringComparer.OrdinalIgnoreCase)
            .Union([Check], StringComparer.OrdinalIgnoreCase);

        // Fleet tells of a failure once and of a recovery never, so the failure stands as long as a report can.
        PostureReport.File(mac, Source, failing.ToDictionary(name => name, _ => false), PostureReport.MaxValidity, edit);
    }

    private static string Cut(string text, int most) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c)
        .Take(text.Length > most && char.IsLowSurrogate(text[most]) ? most - 1 : most)).Trim();
}

using Limen.Access;
using Limen.Core.Attempts;
using Limen.Core.Audit;
using Limen.Core.Forwarding;
using Limen.Core.Journal;
using Limen.Core.Sessions;

namespace Limen.Forwarding;

/// <summary>
/// Turns records into events. Fields are picked by name and no packet is passed on whole, so no secret can slip through.
/// Receivers depend on these names: add to them, and change none.
/// </summary>
/// <param name="node">This node, which stands in where a record names none.</param>
internal sealed class Notices(string node)
{
    private static readonly AttributeDecoder Decoder = new();

    /// <summary>Zero for a record that is no event.</summary>
    public static EventKinds KindOf(JournalRecord record) => record switch
    {
        AccountingRecord or Attempt { Verdict.Outcome: Outcome.AccountingDropped } => EventKinds.Accounting,
        Attempt { Verdict.Outcome: Outcome.CoaDone or Outcome.CoaFailed } => EventKinds.Coa,
        Attempt attempt when attempt.IsLogin() => EventKinds.Login,
        _ => 0,
    };

    public Notice Of(JournalRecord record) => record is Attempt attempt ? Of(attempt) : Of((AccountingRecord)record);

    // A restored database gives out the same numbers again, so the id has the time too.
    public Notice Of(long id, AuditRecord record) =>
        new Notice($"a{JournalRecord.IdAt(record.At) / 1000}-{id}", "audit.recorded", record.At, node, Severity.Notice).With(
            ("actor", record.Actor.Name),
            ("source", record.Actor.Source),
            ("action", record.Action),
            ("target", record.Target),
            ("outcome", record.Outcome));

    public Notice Test(DateTime now) =>
        new Notice($"t{Guid.NewGuid():N}", "limen.test", now, node, Severity.Informational).With(("node", node));

    private static string TypeOf(Outcome outcome) => outcome switch
    {
        Outcome.Accepted => "login.accepted",
        Outcome.Rejected => "login.rejected",
        Outcome.CoaDone => "coa.done",
        Outcome.CoaFailed => "coa.failed",
        Outcome.AccountingDropped => "accounting.dropped",
        _ => "login.dropped",
    };

    private static string TypeOf(AccountingStatus status) => status switch
    {
        AccountingStatus.Start => "accounting.start",
        AccountingStatus.Stop => "accounting.stop",
        AccountingStatus.InterimUpdate => "accounting.interim",
        AccountingStatus.AccountingOn => "accounting.on",
        AccountingStatus.AccountingOff => "accounting.off",
        _ => "accounting.other",
    };

    private static IReadOnlyList<T>? Some<T>(IReadOnlyList<T> items) => items.Count > 0 ? items : null;

    private Notice Of(Attempt attempt)
    {
        var verdict = attempt.Verdict;
        return About(attempt, TypeOf(verdict.Outcome), verdict.Passed, attempt.Connection, attempt.UserName,
        [
            ("message", attempt.Sentence()),
            ("reasonCode", verdict.ReasonId()),
            ("reason", verdict.ReasonId() is { } reason ? FailureReasons.Find(reason)?.Text : null),
            ("method", verdict.Method),
            ("protocol", verdict.Protocol),
            ("identityStore", verdict.IdentityStore),
            ("identityGroups", Some(verdict.IdentityGroups)),
            ("policySet", verdict.PolicySet),
            ("authenticationRule", verdict.AuthenticationRule),
            ("authorizationRule", verdict.AuthorizationRule),
            ("authorizationProfiles", Some(verdict.AuthorizationProfiles)),
            ("vlan", verdict.Vlan),
            ("dacl", verdict.Dacl),
            ("securityGroup", verdict.SecurityGroup),
            ("endpointProfile", verdict.EndpointProfile),
            ("posture", verdict.Outcome == Outcome.Accepted ? verdict.Posture : null),
        ]);
    }

    private Notice Of(AccountingRecord record) => About(record, TypeOf(record.Status), true, record.Connection, null,
    [
        ("accountingSessionId", record.SessionId),
        ("sessionSeconds", record.SessionTime),
        ("inputOctets", record.Counters.InputOctets),
        ("outputOctets", record.Counters.OutputOctets),
        ("inputPackets", record.Counters.InputPackets),
        ("outputPackets", record.Counters.OutputPackets),
        ("terminateCause", record.Status != AccountingStatus.Stop ? null : Decoder.Describe(record.Attributes)
            .Where(attribute => attribute.Name == "Acct-Terminate-Cause").Select(attribute => attribute.Value).FirstOrDefault()),
    ]);

    private Notice About(JournalRecord record, string type, bool good, Connection on, string? user, (string, object?)[] rest) =>
        new Notice($"j{record.Id}", type, record.At, on.Nas.Node ?? node, good ? Severity.Informational : Severity.Warning).With(
        [
            ("node", on.Nas.Node ?? node),
            ("user", user ?? on.RadiusUserName),
            ("station", on.Station),
            ("ipAddress", on.FramedAddress),
            ("ipv6Addresses", Some(on.FramedIPv6Addresses)),
            ("device", on.Nas.DeviceName),
            ("deviceAddress", on.Nas.Source),
            ("port", on.NasPortId ?? $"{on.NasPort}"),
            ("calledStationId", on.CalledStationId),
            ("auditSessionId", on.AuditSessionId),
            .. rest,
        ]);
}

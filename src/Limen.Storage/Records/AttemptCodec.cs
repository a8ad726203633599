using Limen.Core.Attempts;
using Limen.Core.Collections;
using Limen.Core.Posture;

namespace Limen.Storage.Records;

/// <summary>The stored form of an <see cref="Attempt"/>, apart from its connection, id and time.</summary>
internal static class AttemptCodec
{
    public static void Write(FieldWriter writer, Attempt attempt)
    {
        var group = writer.Begin();
        if (!writer.LeavesOutShared)
        {
            Write(writer, attempt.Verdict);
        }

        writer.Text(attempt.UserName);
        writer.Text(attempt.Detail);
        writer.Bytes(attempt.Request.Span);
        writer.Bytes(attempt.Reply.Span);
        writer.Signed(attempt.Serial);
        writer.Signed(attempt.ResponseMilliseconds);
        writer.List(attempt.StepMilliseconds, static (w, milliseconds) => w.Signed(milliseconds));
        writer.NamedValues(attempt.Evidence);
        writer.End(group);
    }

    public static Attempt Read(FieldReader reader, Connection connection, long id, DateTime at) => reader.Group(r => new Attempt
    {
        Id = id,
        At = at,
        Connection = connection,
        Verdict = r.SharedVerdict ?? Interner.Share(ReadVerdict(r)),
        UserName = r.Text(),
        Detail = r.Text(),
        Request = r.Bytes(),
        Reply = r.Bytes(),
        Serial = r.Signed(),
        ResponseMilliseconds = r.Int(),
        StepMilliseconds = r.List(static item => item.Int()),
        Evidence = r.NamedValues(),
    });

    private static void Write(FieldWriter writer, Verdict verdict)
    {
        var group = writer.Begin();
        writer.Signed((int)verdict.Outcome);
        writer.Optional((ulong?)verdict.Failure);
        writer.List(verdict.Steps, static (w, step) => w.Signed((int)step));
        writer.Text(verdict.Method);
        writer.Text(verdict.Protocol);
        writer.Text(verdict.PolicySet);
        writer.Text(verdict.AllowedProtocols);
        writer.Text(verdict.AuthenticationRule);
        writer.Text(verdict.IdentityStore);
        writer.Texts(verdict.IdentityGroups);
        writer.Text(verdict.AuthorizationRule);
        writer.Texts(verdict.AuthorizationProfiles);
        writer.Text(verdict.Vlan);
        writer.Text(verdict.Dacl);
        writer.Text(verdict.SecurityGroup);
        writer.Text(verdict.EndpointProfile);
        writer.Signed((int)verdict.Posture);
        writer.Texts(verdict.MonitoredRules);
        writer.Text(verdict.TlsVersion);
        writer.Text(verdict.TlsCipher);
        writer.Signed(verdict.PolicyRevision);
        writer.End(group);
    }

    private static Verdict ReadVerdict(FieldReader reader) => reader.Group(static r => new Verdict
    {
        Outcome = (Outcome)r.Int(),
        Failure = (Step?)r.Optional(),
        Steps = r.List(static item => (Step)item.Int()),
        Method = r.Text(),
        Protocol = r.Text(),
        PolicySet = r.Text(),
        AllowedProtocols = r.Text(),
        AuthenticationRule = r.Text(),
        IdentityStore = r.Text(),
        IdentityGroups = r.Texts(),
        AuthorizationRule = r.Text(),
        AuthorizationProfiles = r.Texts(),
        Vlan = r.Text(),
        Dacl = r.Text(),
        SecurityGroup = r.Text(),
        EndpointProfile = r.Text(),
        Posture = (PostureStatus)r.Int(),
        MonitoredRules = r.Texts(),
        TlsVersion = r.Text(),
        TlsCipher = r.Text(),
        PolicyRevision = r.Signed(),
    });
}

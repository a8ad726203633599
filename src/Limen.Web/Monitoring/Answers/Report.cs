using Limen.Core.Attempts;
using Limen.Core.Collections;
using Limen.Core.Posture;
using Limen.Core.Sessions;
using Limen.Core.Syslog;

namespace Limen.Web.Monitoring.Answers;

/// <summary>
/// A session or a single attempt, with what the long answers work out from it. Attributes are decoded on first use.
/// </summary>
internal sealed class Report(SessionDetail detail, string thisNode, IAttributeDecoder decoder)
{
    public string Server => Nas.Node ?? thisNode;

    public Connection Connection => detail.Connection;

    public Nas Nas => Connection.Nas;

    public Session? Session => detail.Session;

    public Attempt? Login => detail.Login;

    public SwitchReport? SwitchReport => detail.SwitchReport;

    public Verdict? Verdict => Login?.Verdict;

    /// <summary>The session's own summary, whose counters never fall.</summary>
    public AccountingRecord? Accounting => Session?.Accounting;

    public IReadOnlyList<NamedValue> Request => field ??= Decode(Login?.Request);

    public string? UserName => Login?.UserName ?? Connection.RadiusUserName;

    /// <summary>A session known from accounting alone has passed too: its device has let it on.</summary>
    public bool Passed => Verdict?.Passed ?? true;

    public string? FailureReason =>
        (Verdict is { Passed: false } verdict ? (int?)verdict.Failure ?? (int)verdict.Outcome : SwitchReport?.Reason) is { } id
        ? $"{id} {FailureReasons.Find(id)?.Text}"
        : null;

    public string? Posture =>
        (Session?.Posture ?? Verdict?.Posture) is { } posture and not PostureStatus.Unknown ? posture.ToString() : null;

    public string? Profile => Session is null ? Verdict?.EndpointProfile : Session.Profile;

    /// <summary>As in the Class attribute, so it names the node of the login even if another took the accounting.</summary>
    public string? AcsSessionId => Login is { Serial: not 0 } login
        ? Attempt.AcsSessionId(login.Connection.Nas.Node ?? thisNode, login.Serial)
        : null;

    /// <summary>A session that we ended ourselves says Stop too, because that is how clients tell that it is over.</summary>
    public string? AccountingStatusType => Session is { IsLive: false } ? "Stop" : Accounting?.Status switch
    {
        null => null,
        AccountingStatus.Start => "Start",
        _ => "Interim-Update",
    };

    public string? Response => Verdict?.Outcome switch
    {
        Outcome.Rejected => "{RadiusPacketType=AccessReject; AuthenticationResult=Failed; }",
        Outcome.Dropped => "{RadiusPacketType=Drop; }",
        _ => Reply.Count == 0 ? null : $"{{{string.Concat(Reply.Select(pair => $"{pair.Name}={pair.Value}; "))}}}",
    };

    private IReadOnlyList<NamedValue> Reply => field ??= Decode(Login?.Reply);

    private IReadOnlyList<NamedValue> Usage => field ??= Decode(detail.Accounting?.Attributes);

    /// <summary>An attribute of the Access-Request, or failing that of the latest accounting.</summary>
    public string? Requested(string name) => Join(Request, name) ?? Accounted(name);

    public string? Replied(string name) => Join(Reply, name);

    public string? Accounted(string name) => Join(Usage, name);

    private static string? Join(IReadOnlyList<NamedValue> attributes, string name) =>
        string.Join(',', attributes.Where(pair => pair.Name == name).Select(pair => pair.Value)) is { Length: > 0 } text
            ? text
            : null;

    private IReadOnlyList<NamedValue> Decode(ReadOnlyMemory<byte>? attributes) =>
        attributes is { IsEmpty: false } bytes ? decoder.Describe(bytes) : [];
}

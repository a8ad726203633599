using Limen.Core.Attempts;
using Limen.Core.Identities;
using Limen.Core.Journal;
using Limen.Core.Posture;

namespace Limen.Core.Sessions;

/// <summary>Why a session ended. The numbers are stored.</summary>
public enum EndCause
{
    /// <summary>The device sent an Accounting-Stop. Every other cause is our own conclusion.</summary>
    Stopped = 1,

    /// <summary>The endpoint began another session, or the device gave this one's id and port to another endpoint.</summary>
    Replaced = 2,

    /// <summary>The device sent Accounting-On or -Off.</summary>
    DeviceRestarted = 3,

    /// <summary>Nothing was heard of it for too long.</summary>
    Expired = 4,

    /// <summary>The device answered a CoA with "no such session".</summary>
    UnknownToDevice = 5,

    /// <summary>An operator deleted it.</summary>
    Deleted = 6,
}

/// <summary>When and why a session ended.</summary>
public sealed record SessionEnd(EndCause Cause, DateTime At);

/// <summary>One endpoint's time on the network: its login joined with its accounting. Either half may be missing.</summary>
public sealed record Session
{
    /// <summary>The id of the record that opened it.</summary>
    public required long Id { get; init; }

    /// <summary>All that its packets have said about where it is. It always has an audit session id.</summary>
    public required Connection Connection { get; init; }

    /// <summary>The latest accepted login, without its attributes; the journal has those.</summary>
    public Attempt? Login { get; init; }

    /// <summary>The newest accounting record, with the highest counters seen and without its attributes.</summary>
    public AccountingRecord? Accounting { get; init; }

    public required DateTime StartedAt { get; init; }

    /// <summary>When its latest packet arrived.</summary>
    public required DateTime HeardAt { get; init; }

    public SessionEnd? End { get; init; }

    public bool IsLive => End is null;

    public string? UserName => Login?.UserName ?? Connection.RadiusUserName;

    public SessionState State { get; init; }

    public string? Profile => State.Profile;

    public PostureStatus Posture => State.Posture;
}

/// <summary>What is known of a session's endpoint: its profile, if it has one, and its posture.</summary>
public readonly record struct SessionState(string? Profile, PostureStatus Posture);

/// <summary>The profile or the posture of an endpoint changed while it was connected.</summary>
public sealed record EndpointChanged(MacAddress Mac, SessionState State) : JournalRecord
{
    public override void AddKeys(List<HistoryKey> keys) => keys.Add(new(Topic.EndpointChange, LookupKey.Station(Mac)));
}

/// <summary>A session's last state. The history answers from these once the session has left memory.</summary>
public sealed record SessionEnded(Session Session) : JournalRecord
{
    public override void AddKeys(List<HistoryKey> keys) => Session.Connection.AddKeys(keys, Topic.EndedSession, Session.UserName);
}

/// <summary>What a deletion covers. The numbers are stored.</summary>
public enum DeletionScope
{
    All = 1,
    Station = 2,
    AuditSessionId = 3,
}

/// <summary>An operator dropped sessions. Look-ups no longer return what happened before it.</summary>
public sealed record SessionsDeleted(DeletionScope Scope, string Value = "") : JournalRecord
{
    internal LookupKey Subject => Scope switch
    {
        DeletionScope.Station => LookupKey.Station(Value),
        DeletionScope.AuditSessionId => LookupKey.AuditSessionId(Value),
        _ => LookupKey.Everything,
    };

    public override void AddKeys(List<HistoryKey> keys) => keys.Add(new(Topic.Deletion, Subject));
}

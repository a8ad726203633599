namespace Limen.Core.Audit;

/// <summary>Who acts: an administrator's name and address, or an operating-system user at the command line.</summary>
public sealed record Actor(string Name, string Source)
{
    public static readonly Actor Server = new("limen", "server");

    /// <summary>Its changes only record what the network showed, so they are not audited.</summary>
    public static readonly Actor Profiler = new("profiler", "server");
}

/// <summary>One thing that somebody did, or tried to. No field ever holds a secret.</summary>
public sealed record AuditRecord(DateTime At, Actor Actor, string Action, string Target, string Outcome)
{
    public const string Done = "done";
}

/// <summary>Which audit records to read.</summary>
public sealed record AuditQuery
{
    public required int Most { get; init; }

    public DateTime? Since { get; init; }

    public string? Actor { get; init; }

    /// <summary>A part of the action, the target, the outcome or the source.</summary>
    public string? Text { get; init; }

    public bool ChangesOnly { get; init; }
}

/// <summary>
/// Takes the audit records of operations that change no configuration; the others are committed with their change.
/// </summary>
public interface IAuditLog
{
    /// <summary>Queues the record and returns at once.</summary>
    void Record(AuditRecord record);
}

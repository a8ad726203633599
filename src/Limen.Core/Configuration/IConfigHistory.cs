using Limen.Core.Audit;

namespace Limen.Core.Configuration;

/// <summary>One change of the objects that have a history. Numbers rise by one, and the time is in UTC.</summary>
public sealed record Revision(long Number, DateTime At, Actor Actor, string Action, string Summary);

/// <summary>The former states of the policy and of all that it refers to.</summary>
public interface IConfigHistory
{
    /// <summary>The latest revisions, newest first.</summary>
    IReadOnlyList<Revision> Revisions(int most);

    /// <summary>
    /// The present users and endpoints, with the other objects as that revision left them. It is not validated: a user or
    /// an endpoint may be in a group that did not exist then.
    /// </summary>
    /// <exception cref="OperatorException">There is no such revision, or it is no longer kept.</exception>
    ConfigSnapshot At(long revision);
}

/// <summary>Which objects have a history, and the way back to it.</summary>
public static class ConfigHistory
{
    /// <summary>Each revision holds whole objects, so their number bounds the database.</summary>
    public const int MaxRevisions = 1000;

    /// <summary>
    /// Undoing a policy must not bring back a dismissed user or a token, lift a quarantine, lock an administrator out,
    /// restore an older CRL and with it a revoked certificate, or stop the audit log from being forwarded.
    /// </summary>
    public static IReadOnlyList<EntityKind> Kinds { get; } =
    [
        .. EntityKind.All.Where(kind => kind.Key is not (
            "endpoint" or "user" or "administrator" or "anc-assignment" or "settings"
            or "posture-token" or "server-certificate" or "trusted-certificate" or "reason-edit" or "receiver")),
    ];

    /// <summary>Makes the objects that have a history as they are in <paramref name="past"/>.</summary>
    public static void RollBackTo(this ConfigEdit edit, ConfigSnapshot past)
    {
        var present = edit.Config;
        foreach (var added in Kinds.SelectMany(kind => present.All(kind).Entities).Where(entity => past.Find(entity.Id) is null))
        {
            edit.Delete(added);
        }

        var former = Kinds.SelectMany(kind => past.All(kind).Entities).Where(old => old != present.Find(old.Id)).ToList();

        // Twice, because putting a condition ties it to what it names, and all of that is back only after the first round.
        foreach (var entity in former.Concat(former))
        {
            edit.Put(entity);
        }
    }
}

using Limen.Core;
using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Text;

namespace Limen.Migration;

/// <summary>
/// What came across and what did not. It covers objects of an earlier run too, whose summary may never have shown.
/// </summary>
internal sealed class MigrationReport
{
    /// <summary>For lists that an export gives in full. Failures are all named.</summary>
    private const int NamesShown = 20;

    private const int MaxReasonLength = 500;

    private readonly OrderedDictionary<SourceKind, Tally> _tallies =
        new(SourceKind.Listed.Append(SourceKind.Profiles).Select(kind => KeyValuePair.Create(kind, new Tally())));

    private readonly List<string> _failures = [];
    private readonly List<string> _namesakes = [];
    private readonly List<string> _withoutPassword = [];
    private readonly List<string> _withoutSecret = [];
    private int _merelySeen;

    public int Failures => _failures.Count;

    /// <summary>Endpoints that were not wanted.</summary>
    public int LeftOut { get; set; }

    public bool IsEmpty => Failures == 0 && _tallies.Values.All(tally => tally.Copied + tally.Found == 0);

    public void Copied(SourceKind kind, Entity entity)
    {
        _tallies[kind].Copied++;
        Observe(entity);
    }

    public void Found(SourceKind kind, Entity local, Guid sourceId)
    {
        _tallies[kind].Found++;
        if (local.Id == sourceId)
        {
            Observe(local);
        }
        else if (!BuiltIns.Contains(local.Id))
        {
            _namesakes.Add($"{kind.Local.Label} {Printable.Quote(local.Name)}");
        }
    }

    public void Fail(SourceKind kind, string name, string why)
    {
        _tallies[kind].Failed++;
        _failures.Add($"{kind.Local.Label} {Printable.Quote(name)}: {Excerpt.Of(why, MaxReasonLength, "")}");
    }

    public void Incomplete(SourceKind kind, string why) => _failures.Add($"{kind.Plural}: {why}");

    public IEnumerable<string> Lines(bool dryRun)
    {
        yield return $"{"",-16}{(dryRun ? "to copy" : "copied"),10}{"already here",14}{"failed",10}";
        foreach (var (kind, tally) in _tallies)
        {
            yield return $"{kind.Plural,-16}{tally.Copied,10:N0}{tally.Found,14:N0}{tally.Failed,10:N0}";
        }

        yield return "";
        (int Count, string Text)[] remarks =
        [
            (_merelySeen, $"The source merely saw {Printable.Count(_merelySeen, "endpoint")} (no static group or profile, no "
                + "portal user). MAB admits every listed endpoint, these too. --static-only leaves them out."),
            (LeftOut, $"Left out {Printable.Count(LeftOut, "endpoint")} that the source merely saw."),
            (_withoutPassword.Count, $"ERS gives out no passwords. {Printable.Count(_withoutPassword.Count, "user")} cannot log "
                + $"in until 'limen user password' or 'limen import users' sets one: {Some(_withoutPassword)}."),
            (_withoutSecret.Count,
                $"The shared secret of {Printable.Count(_withoutSecret.Count, "device")} was masked or absent. "
                + $"RADIUS from there is dropped until 'limen import devices' sets one: {Some(_withoutSecret)}."),
            (_namesakes.Count, $"Already here under another id, and left as they are: {Some(_namesakes)}."),
        ];
        foreach (var remark in remarks.Where(remark => remark.Count > 0))
        {
            yield return remark.Text;
        }

        yield return "Never copied: policy sets and what they use (conditions, authorization profiles, ACLs, allowed protocols, "
            + "identity sources), the TrustSec matrix, profiling rules, guests, administrators, certificates and logs.";
        foreach (var failure in _failures)
        {
            yield return $"Failed: {Printable.Escape(failure)}.";
        }
    }

    private void Observe(Entity entity)
    {
        _merelySeen += entity is Endpoint { StaticGroup: false, StaticProfile: false, PortalUser: null } ? 1 : 0;
        var lacking = entity switch
        {
            User { AwaitsPassword: true } => _withoutPassword,
            NetworkDevice { SharedSecret: null } => _withoutSecret,
            _ => null,
        };
        lacking?.Add(Printable.Quote(entity.Name));
    }

    private static string Some(List<string> names) =>
        string.Join(", ", names.Take(NamesShown)) + (names.Count > NamesShown ? $" and {names.Count - NamesShown:N0} more" : "");

    private sealed class Tally
    {
        public int Copied { get; set; }

        public int Found { get; set; }

        public int Failed { get; set; }
    }
}

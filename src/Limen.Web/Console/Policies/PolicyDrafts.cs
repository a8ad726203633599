using System.Runtime.CompilerServices;
using Limen.Core;
using Limen.Core.Configuration;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Policies;

/// <summary>The policy as one sign-in sees it.</summary>
/// <param name="Config">The configuration with the draft in it, if there is one.</param>
/// <param name="Draft">That draft.</param>
/// <param name="Obstacle">Why it can no longer be saved.</param>
internal sealed record Workbench(ConfigSnapshot Config, PolicyDraft? Draft = null, string? Obstacle = null)
{
    /// <summary>
    /// The instance that a form's version refers to. Those in <see cref="Config"/> are made anew for each request.
    /// </summary>
    public Entity? Stored(Guid id) => (Draft?.Config ?? Config).Find(id);
}

/// <summary>The drafts: at most one for each sign-in, with which it ends.</summary>
internal sealed class PolicyDrafts
{
    /// <summary>An edit adds one set or one rule at most, so this bounds a draft's memory.</summary>
    private const int MaxEdits = 500;

    private readonly ConditionalWeakTable<SignIn, PolicyDraft> _drafts = [];

    public PolicyDraft? Of(Visit visit) => _drafts.TryGetValue(visit.SignIn!, out var draft) ? draft : null;

    public Workbench Open(Visit visit)
    {
        if (Of(visit) is not { } draft)
        {
            return new(visit.Config);
        }

        try
        {
            var edit = new ConfigEdit(visit.Config, visit.Now);
            edit.Alone(draft.ApplyTo);
            return new(edit.Config, draft);
        }
        catch (OperatorException obstacle)
        {
            return new(draft.Config, draft, obstacle.Message);
        }
    }

    /// <summary>Makes a change in the draft. If it is refused, adds to the visit's mistakes and returns false.</summary>
    public bool TryEdit(Visit visit, Action<ConfigEdit, Workbench> change, Func<Problem, string>? fieldOf = null)
    {
        lock (visit.SignIn!)
        {
            var bench = Open(visit);
            var (edit, edits) = (new ConfigEdit(bench.Config, visit.Now), bench.Draft?.Edits ?? 0);
            try
            {
                edit.Alone(trial => change(
                    edits < MaxEdits
                        ? trial : throw new OperatorException($"A draft holds {MaxEdits} edits. Save it first."), bench));
            }
            catch (ConfigRefusedException refused)
            {
                var said = visit.Mistakes.ConvertAll(mistake => mistake.Field);
                visit.Mistakes.AddRange(refused.Problems
                    .Select(problem => fieldOf?.Invoke(problem) is { Length: > 0 } field
                        ? (field, problem.Message)
                        : ("", $"{problem}"))
                    .Where(mistake => !said.Contains(mistake.Item1)).Distinct());
            }
            catch (OperatorException failure)
            {
                visit.Mistakes.Add(("", failure.Message));
            }

            if (visit.Mistakes.Count > 0)
            {
                return false;
            }

            var origin = bench.Draft?.Origin ?? PolicyDraft.PolicyOf(visit.Config);
            if (PolicyDraft.PolicyOf(edit.Config).SequenceEqual(origin))
            {
                _drafts.Remove(visit.SignIn);
            }
            else
            {
                _drafts.AddOrUpdate(visit.SignIn, new(origin, edit.Config, edits + 1));
            }

            return true;
        }
    }

    /// <summary>Forgets the draft, unless another window has edited it further.</summary>
    public void End(Visit visit, PolicyDraft? draft)
    {
        lock (visit.SignIn!)
        {
            if (ReferenceEquals(Of(visit), draft))
            {
                _drafts.Remove(visit.SignIn);
            }
        }
    }
}

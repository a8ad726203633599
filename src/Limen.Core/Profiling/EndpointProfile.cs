using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Policy;

namespace Limen.Core.Profiling;

/// <summary>A test of one clue, and how much certainty it gives when it holds.</summary>
/// <param name="Clue">One of <see cref="ClueNames"/>. The check does not hold for an endpoint that lacks it.</param>
/// <param name="Operator">One of <see cref="Operators.Names"/>.</param>
/// <param name="Values">It holds if it does for any of these.</param>
/// <param name="Certainty">Negative if it speaks against the profile.</param>
public sealed record ProfileCheck(string Clue, string Operator, ValueList<string> Values, int Certainty);

/// <summary>
/// A kind of endpoint. Profiles form a tree, from the general to the particular. One fits if its parent does and its own checks
/// reach its minimum; of those that fit, the one with the most certainty along its path wins.
/// </summary>
public sealed record EndpointProfile : Entity
{
    private const int MaxChecks = 64;
    private const int MaxValues = 200;
    private const int MaxCertainty = 1000;

    public Guid? ParentId { get; init; }

    public int MinimumCertainty { get; init; } = 10;

    /// <summary>Without any, the profile is only ever assigned by hand.</summary>
    public ValueList<ProfileCheck> Checks { get; init; }

    /// <summary>
    /// The class of device, such as <c>Printer</c>. Null takes the parent's. A change of class looks like spoofing.
    /// </summary>
    public string? Class { get; init; }

    /// <summary>
    /// Devices of many classes can look like this at first, as they do like Linux, so leaving it raises no suspicion.
    /// </summary>
    public bool Generic { get; init; }

    internal override IEnumerable<Guid> References => ParentId is { } parent ? [parent] : [];

    /// <summary>This profile, then its parent, and so on to the top.</summary>
    public IEnumerable<EndpointProfile> Lineage(ConfigSnapshot config) => config.Lineage(this, profile => profile.ParentId);

    public string? ClassIn(ConfigSnapshot config) =>
        Lineage(config).Select(profile => profile.Class).FirstOrDefault(name => name is not null);

    // They fall back to the parent, which their clues matched too, until the profiler has classified them anew.
    internal override void Release(ConfigEdit edit)
    {
        var parent = ParentId is { } id ? edit.Config.All<EndpointProfile>().Find(id) : null;
        foreach (var endpoint in edit.Config.All<Endpoint>().Using(Id).Where(endpoint => !endpoint.StaticProfile))
        {
            edit.Put(ProfilingRules.Assign(endpoint, parent, edit.Config));
        }
    }

    internal override void Validate(Validator check)
    {
        check.Name(Name);
        check.Parent<EndpointProfile>(ParentId, Lineage(check.Config));
        check.Text("class", Class, Validator.DefaultNameLength);
        check.Range("minimumCertainty", MinimumCertainty, 1, MaxCertainty);
        check.That(Checks.Count <= MaxChecks, "checks", $"a profile has {MaxChecks} checks at most");
        foreach (var (clue, name, values, certainty) in Checks)
        {
            check.That(ClueNames.All.Contains(clue), "checks", $"'{clue}' is not one of {string.Join(", ", ClueNames.All)}");
            check.Range("checks", certainty, -MaxCertainty, MaxCertainty);
            check.That(
                values.Count is > 0 and <= MaxValues
                    && values.All(value => value.Length is > 0 and <= ConditionCheck.MaxValueLength),
                "checks",
                $"a check of {clue} needs 1 to {MaxValues} values, and no empty one");
            try
            {
                var comparison = Operators.Find(name);
                check.That(comparison is not null, "checks",
                    $"'{name}' is not one of the operators {string.Join(", ", Operators.Names)}");
                values.ToList().ForEach(value => comparison?.Test(value));
            }
            catch (FormatException e)
            {
                check.That(false, "checks", $"{clue} {name} needs {e.Message}");
            }
        }
    }
}

/// <summary>A name for profiles from anywhere in the tree, such as <c>Printers</c>, for use in conditions.</summary>
public sealed record LogicalProfile : Entity
{
    /// <summary>Each stands for those below it too.</summary>
    public ValueList<Guid> ProfileIds { get; init; }

    /// <summary>Every profile of these classes is a member, also one that is added later.</summary>
    public ValueList<string> Classes { get; init; }

    internal override IEnumerable<Guid> References => ProfileIds;

    public bool Holds(EndpointProfile profile, ConfigSnapshot config) =>
        Classes.Contains(profile.ClassIn(config), StringComparer.OrdinalIgnoreCase)
        || profile.Lineage(config).Any(each => ProfileIds.Contains(each.Id));

    internal override void Validate(Validator check)
    {
        check.Name(Name);
        ProfileIds.ToList().ForEach(id => check.Exists<EndpointProfile>("profiles", id));
    }
}

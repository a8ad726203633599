using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Profiling;

namespace Limen.Core.Posture;

/// <summary>Checks that some endpoints must pass. For those endpoints, checks that no requirement names do not count.</summary>
public sealed record PostureRequirement : Entity
{
    /// <summary>Profiles, logical profiles and endpoint groups, each with those below it. Empty means every endpoint.</summary>
    public ValueList<Guid> AppliesTo { get; init; }

    /// <summary>One that no valid report has counts as failed.</summary>
    public ValueList<string> Checks { get; init; }

    /// <summary>How long a check may fail before the endpoint is non-compliant.</summary>
    public TimeSpan Grace { get; init; }

    internal override IEnumerable<Guid> References => AppliesTo;

    internal bool Covers(Endpoint endpoint, ConfigSnapshot config)
    {
        var profile = endpoint.ProfileId is { } id ? config.All<EndpointProfile>().Find(id) : null;
        return AppliesTo.Count == 0
            || config.All<EndpointGroup>().Find(endpoint.GroupId)!.Lineage(config).Any(group => AppliesTo.Contains(group.Id))
            || (profile is not null && (profile.Lineage(config).Any(each => AppliesTo.Contains(each.Id))
                || AppliesTo.Any(target => config.All<LogicalProfile>().Find(target)?.Holds(profile, config) == true)));
    }

    internal override void Validate(Validator check)
    {
        check.Name(Name);
        check.That(
            AppliesTo.All(id => check.Config.Find(id) is EndpointProfile or LogicalProfile or EndpointGroup),
            "appliesTo",
            "each must be a profile, a logical profile or an endpoint group");
        check.That(
            Checks.Count is > 0 and <= PostureReport.MaxChecks, "checks", $"it needs 1 to {PostureReport.MaxChecks} checks");
        Checks.ToList().ForEach(name => check.Name(name, field: "checks"));
        check.That(Grace >= TimeSpan.Zero && Grace.TotalDays <= 365, "grace", "it must be between 0 and 365 days");
    }
}

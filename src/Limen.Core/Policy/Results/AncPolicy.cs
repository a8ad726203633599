using System.Text.Json.Serialization;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Identities;

namespace Limen.Core.Policy;

/// <summary>What applying an ANC policy does to a connected endpoint.</summary>
public enum AncAction
{
    /// <summary>Reauthenticates it, and gives it the quarantine result for as long as the policy is applied.</summary>
    Quarantine,
    PortBounce,
    ShutDown,
    Reauthenticate,
}

/// <summary>An adaptive network control policy: a named response to a threat, which security tools apply to endpoints.</summary>
public sealed record AncPolicy : Entity
{
    public ValueList<AncAction> Actions { get; init; }

    internal override void Validate(Validator check)
    {
        check.Name(Name);
        check.Required("actions", Actions.Count > 0);
    }
}

/// <summary>
/// An ANC policy applied to a MAC. It is apart from the endpoint, so that quarantining a stranger does not enrol it.
/// </summary>
public sealed record AncAssignment : Entity
{
    public MacAddress Mac { get; init; }

    [JsonIgnore]
    public override string Name => Mac.ToString();

    public Guid PolicyId { get; init; }

    internal override IEnumerable<Guid> References => [PolicyId];

    public static AncAssignment? Of(MacAddress mac, ConfigSnapshot config) =>
        config.All<AncAssignment>().Find(mac.Value, static (assignment, key) => assignment.Mac.Value.CompareTo(key));

    internal override void Validate(Validator check) => check.Exists<AncPolicy>("policyName", PolicyId);
}

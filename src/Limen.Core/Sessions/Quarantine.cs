using Limen.Core.Audit;
using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Core.Journal;
using Limen.Core.Policy;

namespace Limen.Core.Sessions;

/// <summary>An ANC change that is on disk. The device may take many seconds to answer, and nobody has to wait for it.</summary>
/// <param name="DeviceAnswer">Null if the endpoint has no live session.</param>
public sealed record AncOutcome(Task<CoaResult?> DeviceAnswer);

/// <summary>Applies and clears ANC policies. The CoA follows the commit, so the login that it causes sees the change.</summary>
public sealed class Quarantine(IConfigStore config, SessionTracker sessions, ICoaSender sender)
{
    /// <summary>The name of the built-in ANC policy.</summary>
    public const string BuiltInPolicy = "Quarantine";

    /// <summary>Whether the endpoint has an ANC policy whose actions include quarantine.</summary>
    public static bool Holds(MacAddress mac, ConfigSnapshot config) => Actions(mac, config).Contains(AncAction.Quarantine);

    /// <summary>Applies a policy, in place of any other, as part of a change. Hand the commit to <see cref="Enforce"/>.</summary>
    /// <exception cref="OperatorException">There is no such policy, or the endpoint has it already.</exception>
    public static AncAssignment Apply(MacAddress mac, string policyName, ConfigEdit edit)
    {
        var policy = edit.Config.All<AncPolicy>().Find(policyName)
            ?? throw new OperatorException($"There is no ANC policy named '{policyName}'.");
        var assignment = AncAssignment.Of(mac, edit.Config) ?? new() { Id = StableId.Of($"anc-assignment/{mac}"), Mac = mac };
        return assignment.PolicyId == policy.Id
            ? throw new OperatorException($"{mac} is already associated with the ANC policy {policy.Name}.")
            : edit.Put(assignment with { PolicyId = policy.Id });
    }

    /// <summary>Clears the endpoint's policy as part of a change. Hand the commit to <see cref="Enforce"/>.</summary>
    /// <exception cref="OperatorException">It has none.</exception>
    public static AncAssignment Clear(MacAddress mac, ConfigEdit edit)
    {
        var assignment = AncAssignment.Of(mac, edit.Config)
            ?? throw new OperatorException($"{mac} is not associated with an ANC policy.");
        edit.Delete(assignment);
        return assignment;
    }

    /// <exception cref="OperatorException">It is not a MAC address in any spelling.</exception>
    public static MacAddress ReadMac(string text) =>
        MacAddress.ParseOrNull(text) ?? throw new OperatorException($"'{text}' is not a MAC address.");

    /// <summary>The MAC of the live session that has this IP address.</summary>
    /// <exception cref="OperatorException">It is not an address, or no such session has a MAC.</exception>
    public MacAddress Locate(string ipAddress) => Addresses.TryParse(ipAddress, out var address)
        ? sessions.FindLive(LookupKey.EndpointAddress(address))?.Connection.Mac
            ?? throw new OperatorException($"No live session with a MAC address has the IP address {address}.")
        : throw new OperatorException($"'{ipAddress}' is not an IP address.");

    /// <summary>As <see cref="Locate"/>, among the sessions of every node.</summary>
    public async Task<MacAddress> LocateAsync(string ipAddress)
    {
        await sessions.CatchUpAsync();
        return Locate(ipAddress);
    }

    /// <summary>Commits <see cref="Apply"/> and starts the CoA.</summary>
    public async Task<AncOutcome> ApplyAsync(Actor actor, MacAddress mac, string policyName)
    {
        await config.ChangeAsync(actor, "anc apply", edit => Apply(mac, policyName, edit));
        return new(SendCoaAsync(mac));
    }

    /// <summary>Commits <see cref="Clear"/> and starts the CoA.</summary>
    public async Task<AncOutcome> ClearAsync(Actor actor, MacAddress mac)
    {
        await config.ChangeAsync(actor, "anc clear", edit => Clear(mac, edit));
        return new(SendCoaAsync(mac));
    }

    /// <summary>Starts a CoA for each endpoint whose policy a commit changed. The sender records how each ends.</summary>
    public void Enforce(IEnumerable<Change> committed)
    {
        foreach (var assignment in committed.Select(change => change.Entity).OfType<AncAssignment>())
        {
            _ = SendCoaAsync(assignment.Mac);
        }
    }

    /// <summary>Sends the CoA of the endpoint's strongest action, or else a reauthentication. Null without a session.</summary>
    public async Task<CoaResult?> SendCoaAsync(MacAddress mac)
    {
        await sessions.CatchUpAsync();
        var actions = Actions(mac, config.Current);
        var action = actions.Contains(AncAction.ShutDown) ? CoaAction.ShutDownPort
            : actions.Contains(AncAction.PortBounce) ? CoaAction.BouncePort
            : CoaAction.Reauthenticate;
        return sessions.FindLive(LookupKey.Station(mac)) is { } session ? await sender.SendAsync(session, action) : null;
    }

    private static AncAction[] Actions(MacAddress mac, ConfigSnapshot config) =>
        AncAssignment.Of(mac, config) is { } assignment ? [.. config.All<AncPolicy>().Find(assignment.PolicyId)!.Actions] : [];
}

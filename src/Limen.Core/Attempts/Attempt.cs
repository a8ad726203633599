using Limen.Core.Collections;
using Limen.Core.Journal;

namespace Limen.Core.Attempts;

/// <summary>One login, CoA or discarded packet, with everything needed to explain it.</summary>
public sealed record Attempt : JournalRecord
{
    public required Connection Connection { get; init; }

    public required Verdict Verdict { get; init; }

    /// <summary>The identity that was checked. Under MAB it is the MAC.</summary>
    public string? UserName { get; init; }

    /// <summary>What the failure reason cannot say, being the same for everyone: a device's Error-Cause, for example.</summary>
    public string? Detail { get; init; }

    /// <summary>
    /// The request's attributes in wire form, with secrets emptied. <see cref="IAttributeDecoder"/> reads them.
    /// </summary>
    public ReadOnlyMemory<byte> Request { get; init; }

    /// <summary>The reply's attributes, likewise.</summary>
    public ReadOnlyMemory<byte> Reply { get; init; }

    /// <summary>What the policy knew besides the packet, by the names that conditions use.</summary>
    public ValueList<NamedValue> Evidence { get; init; }

    /// <summary>
    /// Counts the node's accepted logins, from its start time in the upper half. See <see cref="AcsSessionId"/>.
    /// </summary>
    public long Serial { get; init; }

    public int ResponseMilliseconds { get; init; }

    /// <summary>Milliseconds before each step but the first. Empty when all are zero, as they usually are.</summary>
    public ValueList<int> StepMilliseconds { get; init; }

    /// <summary>The id that ISE calls acs_session_id: <c>node/number/number</c>.</summary>
    public static string AcsSessionId(string node, long serial) => $"{node}/{serial >> 32}/{(uint)serial}";

    /// <summary>Under MAB the name is the MAC, and the station's key serves for both.</summary>
    internal static LookupKey UserKey(string name) =>
        LookupKey.User(name) is var user && user.Mac is { } mac ? LookupKey.Station(mac) : user;

    public override void AddKeys(List<HistoryKey> keys)
    {
        if (Connection.StationKey is { } station)
        {
            keys.Add(new(Topic.Attempt, station));
        }

        if (UserName is not null && UserKey(UserName) is var user && user != Connection.StationKey)
        {
            keys.Add(new(Topic.Attempt, user));
        }

        keys.Add(new(Topic.Attempt, LookupKey.Device(Connection.Nas.Source)));
        if (!Connection.Nas.Address.Equals(Connection.Nas.Source))
        {
            keys.Add(new(Topic.Attempt, LookupKey.Device(Connection.Nas.Address)));
        }

        if (!Verdict.Passed)
        {
            keys.Add(new(Topic.Failure, LookupKey.Everything));
            keys.Add(new(Topic.Attempt, LookupKey.Reason(Verdict.Failure ?? (Step)Verdict.Outcome)));
        }

        if (Verdict.Outcome == Outcome.Rejected)
        {
            Connection.AddKeys(keys, Topic.Failure, UserName);
        }
    }
}

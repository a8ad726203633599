using Limen.Core.Attempts;
using Limen.Core.Journal;

namespace Limen.Core.Syslog;

/// <summary>A failure that a device reported by syslog. The history finds it by station and by device.</summary>
public sealed record SwitchReport : JournalRecord
{
    /// <summary>That of the session it is about; without a session, the sender and what the message itself names.</summary>
    public required Connection Connection { get; init; }

    /// <summary>The id of its entry in <see cref="FailureReasons"/>.</summary>
    public required int Reason { get; init; }

    /// <summary>The message from its <c>%FACILITY</c> on, in the device's words. It is a stranger's text.</summary>
    public required string Text { get; init; }

    /// <summary>The id of the accepted <see cref="Attempt"/> that the session rested on at the time, if there was one.</summary>
    public long? LoginId { get; init; }

    public override void AddKeys(List<HistoryKey> keys)
    {
        keys.Add(new(Topic.SwitchReport, LookupKey.Device(Connection.Nas.Source)));
        if (Connection.StationKey is { } station)
        {
            keys.Add(new(Topic.SwitchReport, station));
        }
    }
}

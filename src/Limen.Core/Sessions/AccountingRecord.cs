using Limen.Core.Attempts;
using Limen.Core.Journal;

namespace Limen.Core.Sessions;

/// <summary>The values of Acct-Status-Type that bear on sessions. A record with another is stored and changes nothing.</summary>
public enum AccountingStatus
{
    Start = 1,
    Stop = 2,
    InterimUpdate = 3,
    AccountingOn = 7,
    AccountingOff = 8,
}

/// <summary>Traffic so far. "Input" is from the endpoint, as the device sees it. Octets include the Gigawords.</summary>
public readonly record struct Counters(ulong InputOctets, ulong OutputOctets, ulong InputPackets, ulong OutputPackets);

/// <summary>One Accounting-Request.</summary>
public sealed record AccountingRecord : JournalRecord
{
    public required Connection Connection { get; init; }

    public required AccountingStatus Status { get; init; }

    /// <summary>Acct-Session-Id. Empty if the device sent none.</summary>
    public string SessionId { get; init; } = "";

    /// <summary>Acct-Delay-Time: for how many seconds the device has been trying to send this.</summary>
    public uint Delay { get; init; }

    /// <summary>Unix seconds by the device's clock, which may be wrong, so it is only compared with itself.</summary>
    public uint? EventTimestamp { get; init; }

    /// <summary>Acct-Session-Time, in seconds.</summary>
    public uint? SessionTime { get; init; }

    public Counters Counters { get; init; }

    /// <summary>Whether a Gigawords attribute was sent. If not, the octet counters may have wrapped.</summary>
    public bool HasGigawords { get; init; }

    /// <summary>All attributes in wire form. <see cref="IAttributeDecoder"/> reads them.</summary>
    public ReadOnlyMemory<byte> Attributes { get; init; }

    /// <summary>When the device first tried to send this, by our clock.</summary>
    internal DateTime SentAt => At.AddSeconds(-(double)Delay);

    /// <summary>When the session began, by our clock.</summary>
    internal DateTime BeganAt => SentAt.AddSeconds(-(double)(SessionTime ?? 0));
}

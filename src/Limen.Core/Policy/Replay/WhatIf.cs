using Limen.Core.Attempts;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>
/// Puts recorded logins through the present configuration and through a draft. Comparing the draft with the recorded verdicts
/// instead would blame it for every change made since.
/// </summary>
public static class WhatIf
{
    /// <param name="present">The configuration in force.</param>
    /// <param name="draft">The validated configuration that might replace it.</param>
    /// <param name="attempts">The log, newest first.</param>
    /// <param name="time">The clock, and the time zone of time conditions.</param>
    /// <param name="cancel">Abandons the replay.</param>
    public static WhatIfReport Run(
        ConfigSnapshot present, ConfigSnapshot draft, IEnumerable<Attempt> attempts, TimeProvider time, CancellationToken cancel)
    {
        var (now, zone, tally) = (time.GetUtcNow(), time.LocalTimeZone, new WhatIfTally());
        var rewired = RewiredDirectories(present, draft);
        foreach (var attempt in attempts)
        {
            cancel.ThrowIfCancellationRequested();
            if (!Replay.IsPossible(attempt))
            {
                tally.NotReplayable += attempt.Verdict.Outcome is Outcome.Rejected or Outcome.Dropped ? 1 : 0;
                continue;
            }

            var clock = TimeZoneInfo.ConvertTime(new DateTimeOffset(attempt.At.Ticks, TimeSpan.Zero), zone);
            var (before, after) = (Decide(present, attempt, now, clock, []), Decide(draft, attempt, now, clock, rewired));
            if (before?.Grant is not null && after?.Grant is not null
                && Demand(attempt, present, before.Verdict!, draft, after.Verdict!) is { } lacking)
            {
                after = new(null, lacking);
            }

            tally.Add(attempt, FateOf(before), FateOf(after), before?.ComputedItems != after?.ComputedItems);
        }

        return tally.ToReport();

        static Fate FateOf(Replayed? replayed) => replayed is null ? Fate.UnknownDevice : Fate.Of(replayed);
    }

    /// <summary>With the device as this configuration has it; null if it has none at that address.</summary>
    private static Replayed? Decide(
        ConfigSnapshot config, Attempt attempt, DateTimeOffset now, DateTimeOffset clock, Guid[] rewired)
    {
        var nas = attempt.Connection.Nas;
        if (config.Devices.Find(nas.Source) is not { } device)
        {
            return null;
        }

        if (config.Devices.GroupNames(device) is var groups && (device.Name != nas.DeviceName || groups != nas.DeviceGroups))
        {
            nas = nas with { DeviceId = device.Id, DeviceName = device.Name, DeviceGroups = groups };
            attempt = attempt with { Connection = attempt.Connection with { Nas = nas } };
        }

        return Replay.Decide(config, attempt, now, clock, rewired);
    }

    /// <summary>The directories that the draft would ask in another way, so that their recorded answers prove nothing.</summary>
    private static Guid[] RewiredDirectories(ConfigSnapshot present, ConfigSnapshot draft) =>
    [
        .. draft.All<LdapDirectory>()
            .Where(after => present.All<LdapDirectory>().Find(after.Id) is not { } before || after != before with
            {
                Description = after.Description,
                Attributes = after.Attributes,
                TimeoutSeconds = after.TimeoutSeconds,
            })
            .Select(directory => directory.Id),
    ];

    /// <summary>
    /// What the draft's allowed protocols newly demand of the peer. The engine does not check these, the protocols do.
    /// </summary>
    private static string? Demand(Attempt attempt, ConfigSnapshot present, Verdict before, ConfigSnapshot draft, Verdict after)
    {
        var (old, next) = (ProtocolsOf(present, before), ProtocolsOf(draft, after));
        var protocol = Protocols.Parse(attempt.Verdict.Protocol);
        return next.RequireCryptobinding && !old.RequireCryptobinding && protocol is Protocol.PeapMsChapV2 or Protocol.PeapGtc
            ? "whether the supplicant does cryptobinding"
            : next.RequireMessageAuthenticator && !old.RequireMessageAuthenticator && protocol?.IsEap() != true
                ? "whether the device signs every request"
                : null;

        static AllowedProtocols ProtocolsOf(ConfigSnapshot config, Verdict verdict) =>
            config.All<AllowedProtocols>().Find(verdict.AllowedProtocols!)!;
    }
}

using System.Net;
using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Core.Journal;
using Limen.Core.Operations;
using Limen.Core.Sessions;

namespace Limen.Core.Syslog;

/// <summary>Journals the failures that configured devices report, each with the session that it is about.</summary>
public sealed class SyslogIntake(IConfigStore config, SessionTracker sessions, TimeProvider time) : IStatusSource
{
    /// <summary>Syslog has no secret, so whoever can forge a device's address must not be able to fill the disk.</summary>
    private const int MaxPerSenderMinute = 600, MaxPerMinute = 6000;

    /// <summary>Ports have no index. The session that a message is about is among its device's latest.</summary>
    private const int MaxSessionsCompared = 1000;

    private static readonly string[] Results = ["recorded", "unknown_device", "ignored", "over_rate"];

    private readonly Ration<IPAddress> _perSender = new(time, TimeSpan.FromMinutes(1), MaxPerMinute, MaxPerSenderMinute);
    private readonly Ration<bool> _overall = new(time, TimeSpan.FromMinutes(1), 1, MaxPerMinute);
    private readonly long[] _counts = new long[Results.Length];

    private enum Result
    {
        Recorded,
        UnknownDevice,
        Ignored,
        OverRate,
    }

    public void Take(IPAddress source, ReadOnlySpan<byte> datagram) =>
        Interlocked.Increment(ref _counts[(int)Record(source, datagram)]);

    public IEnumerable<Metric> Metrics() => Results.Select((result, index) => new Metric(
        "limen_syslog_messages_total", "Datagrams on the syslog port.", MetricKind.Counter, _counts[index], ("result", result)));

    // One configured device may be a range of many switches, so its id alone does not tell them apart.
    private static bool IsOn(Session session, Nas sender) => session.Connection.Nas is var nas
        && nas.DeviceId == sender.DeviceId && (nas.Source.Equals(sender.Source) || nas.Address.Equals(sender.Source));

    private static bool Agrees(Connection connection, SyslogMessage message) =>
        (message.Mac is null || connection.Mac is null || message.Mac == connection.Mac)
        && (message.AuditSessionId is null
            || connection.DeviceAuditId?.Equals(message.AuditSessionId, StringComparison.OrdinalIgnoreCase) != false);

    /// <summary>Syslog shortens GigabitEthernet1/0/1 to Gi1/0/1.</summary>
    private static bool IsSamePort(string port, ReadOnlySpan<char> inFull)
    {
        var (number, numberInFull) = (port.AsSpan().IndexOfAnyInRange('0', '9'), inFull.IndexOfAnyInRange('0', '9'));
        return numberInFull >= 0 && inFull[numberInFull..].SequenceEqual(port.AsSpan(number))
            && inFull.StartsWith(port.AsSpan(0, number), StringComparison.OrdinalIgnoreCase);
    }

    private Result Record(IPAddress source, ReadOnlySpan<byte> datagram)
    {
        if (config.Current.Devices.Find(source) is not { } device)
        {
            return Result.UnknownDevice;
        }

        if (SyslogMessage.Parse(datagram) is not { } message)
        {
            return Result.Ignored;
        }

        if (!_perSender.TryTake(source, out _) || !_overall.TryTake(true, out _))
        {
            return Result.OverRate;
        }

        var sender = new Nas { Source = source, DeviceId = device.Id, DeviceName = device.Name };
        var session = SessionOf(message, sender);
        sessions.Record(new SwitchReport
        {
            Connection = session?.Connection
                ?? new() { Nas = sender, Mac = message.Mac, NasPortId = message.Port, AuditSessionId = message.AuditSessionId },
            Reason = message.Reason,
            Text = message.Text,
            LoginId = session?.Login?.Id,
        });
        return Result.Recorded;
    }

    private Session? SessionOf(SyslogMessage message, Nas sender)
    {
        if (message.AuditSessionId is { } id && sessions.FindLive(LookupKey.AuditSessionId(id), Fits) is { } named)
        {
            return named;
        }

        if (message.Mac is { } mac)
        {
            return sessions.FindLive(LookupKey.Station(mac), Fits);
        }

        // Of a phone and the laptop behind it, either could be meant.
        return message.Port is { } port && sessions.Latest(LookupKey.Device(sender.Source), MaxSessionsCompared)
            .Where(session => Fits(session) && IsSamePort(port, session.Connection.NasPortId)).ToList() is [var only]
            ? only
            : null;

        bool Fits(Session session) => IsOn(session, sender) && Agrees(session.Connection, message);
    }
}

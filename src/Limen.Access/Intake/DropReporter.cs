using System.Net;
using Limen.Core.Attempts;
using Limen.Core.Operations;
using Limen.Core.Sessions;
using Limen.Radius;
using Microsoft.Extensions.Logging;

namespace Limen.Access.Intake;

/// <summary>
/// Drops a packet and says why. Every drop is counted; the log line and the record are rationed, since anybody can send packets.
/// </summary>
internal sealed class DropReporter(SessionTracker sessions, AccessCounters counters, TimeProvider time, ILogger log)
{
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(10);

    /// <summary>
    /// One line for each source and reason. Strangers have a ration of their own, so that they cannot use up the devices'.
    /// </summary>
    private readonly Ration<(IPAddress, Step)> _deviceLines = new(time, Window, keys: 20, perKey: 1);
    private readonly Ration<(IPAddress, Step)> _strangerLines = new(time, Window, keys: 20, perKey: 1);
    private readonly Ration<IPAddress> _deviceRecords = new(time, Window, keys: 20, perKey: 100);
    private readonly Ration<Type> _errorLines = new(time, Window, keys: 5, perKey: 1);

    /// <summary>
    /// Verifies Message-Authenticator whenever it is there, and demands it if <paramref name="whyRequired"/> gives a reason.
    /// False if the packet was dropped.
    /// </summary>
    public bool CheckSignature(Exchange exchange, string? whyRequired, Step ifMissing = Step.MissingMessageAuthenticator)
    {
        switch (exchange.Packet.VerifyMessageAuthenticator(exchange.Secret))
        {
            case MessageAuthenticatorStatus.Invalid:
                WrongSecret(exchange, Step.InvalidMessageAuthenticator, "its Message-Authenticator does not verify");
                return false;
            case MessageAuthenticatorStatus.Absent when whyRequired is not null:
                Drop(exchange, ifMissing, $"it has no Message-Authenticator, and {whyRequired}");
                return false;
            default:
                return true;
        }
    }

    /// <summary>Sends the reply, or drops the request if the Proxy-State that it must echo leaves no room.</summary>
    public bool TryReply(Exchange exchange, PacketBuilder reply)
    {
        if (reply.TryBuild(out var packet))
        {
            exchange.Request.Reply(packet);
        }
        else
        {
            Drop(exchange, Step.ReplyTooLarge, $"the reply cannot be built: {reply.Error}");
        }

        return packet is not null;
    }

    public void WrongSecret(Exchange exchange, Step reason, string evidence) =>
        Drop(exchange, reason, $"{evidence}, so its shared secret differs from that of the device '{exchange.Device.Name}'");

    public void Drop(Exchange exchange, Step reason, string cause)
    {
        exchange.Request.Drop();
        Report(_deviceLines, exchange.Request.Source, reason, cause);
        if (_deviceRecords.TryTake(exchange.Request.Source, out _))
        {
            Record(exchange.Packet, exchange.ReadConnection(), reason, cause);
        }
    }

    public void Stranger(IPAddress source, RadiusPacket packet)
    {
        const string Cause = "unknown device: no network device has that address; add one with 'limen device add'";
        if (Report(_strangerLines, source, Step.UnknownDevice, Cause))
        {
            Record(packet, ConnectionReader.Read(packet, new() { Source = source }), Step.UnknownDevice, null);
        }
    }

    public void Malformed(IPAddress source, PacketError error) => Report(
        _strangerLines,
        source,
        error.Kind == PacketErrorKind.Header ? Step.MalformedHeader : Step.MalformedAttribute,
        $"it is malformed: {error.Reason}");

    /// <summary>Lets work go on that may finish later, on another thread. If it throws, its request is dropped.</summary>
    public async void Supervise(Exchange exchange, ValueTask work)
    {
        try
        {
            await work;
        }
        catch (Exception exception)
        {
            exchange.Request.Drop();
            counters.Count(Tally.Faulted);
            Error(exception);
        }
    }

    public void Error(Exception exception)
    {
        if (_errorLines.TryTake(exception.GetType(), out _))
        {
            log.HandlerFailed(exception);
        }
    }

    private bool Report(Ration<(IPAddress, Step)> lines, IPAddress source, Step reason, string cause)
    {
        counters.CountDrop(reason);
        var isLogged = lines.TryTake((source, reason), out var unlogged);
        if (isLogged)
        {
            log.Dropped(source, cause, (int)reason, unlogged);
        }

        return isLogged;
    }

    private void Record(RadiusPacket packet, Connection connection, Step reason, string? cause)
    {
        var isAccounting = packet.Code == RadiusCode.AccountingRequest;
        var trail = new Trail();
        trail.Add(isAccounting ? Step.AccountingRequestReceived : Step.AccessRequestReceived);
        trail.Fail(reason, cause);
        sessions.Record(
            trail.ToAttempt(connection, new() { Outcome = isAccounting ? Outcome.AccountingDropped : Outcome.Dropped }) with
            {
                UserName = connection.RadiusUserName,
                Request = AttributeDecoder.WithoutSecrets(packet.Attributes),
            });
    }
}

using Limen.Access.Intake;
using Limen.Access.Probes;
using Limen.Access.Vendors;
using Limen.Core.Attempts;
using Limen.Core.Policy;
using Limen.Core.Profiling;
using Limen.Core.Sessions;
using Limen.Radius;
using Microsoft.Extensions.Logging;

namespace Limen.Access.Logins;

/// <summary>Adds a protocol's own attributes to the final reply, such as its keys.</summary>
internal interface IReplyCompleter
{
    void Complete(PacketBuilder reply, bool accepted);
}

/// <summary>Ends a login: builds the Accept or Reject, records the attempt, and only then lets the reply leave.</summary>
internal sealed class Responder(
    string nodeName, SessionTracker sessions, Profiler profiler, DropReporter drops, AccessCounters counters, TimeProvider time,
    ILogger log)
{
    private long _serial = time.GetUtcNow().ToUnixTimeSeconds() << 32;

    /// <summary>Refuses a request that never reached the policy.</summary>
    public void Refuse(Exchange exchange, Connection connection, Trail trail) => Answer(
        exchange,
        connection,
        new() { Verdict = new() { Outcome = Outcome.Rejected }, UserName = connection.RadiusUserName },
        trail,
        completer: null);

    public void Answer(Exchange exchange, Connection connection, Decision decision, Trail trail, IReplyCompleter? completer)
    {
        var outcome = decision.Verdict.Outcome;
        var accepted = outcome == Outcome.Accepted;
        var reply = exchange.StartReply(accepted ? RadiusCode.AccessAccept : RadiusCode.AccessReject);
        var echoed = reply.Written.Length;
        var serial = accepted ? Interlocked.Increment(ref _serial) : 0;
        string? remark = null;
        if (accepted)
        {
            connection = WithAuditId(connection, serial);
            AddUserName(reply, exchange, decision);
            reply.AddText(AttributeType.Class, $"CACS:{connection.AuditSessionId}:{Attempt.AcsSessionId(nodeName, serial)}");
            var isEap = exchange.Packet.Attributes.Contains(AttributeType.EapMessage);
            remark = ReplyAttributes.Write(reply, decision, VendorProfile.All[exchange.Device.Vendor], connection, isEap);
            if (remark is not null || decision.Verdict.Dacl is not null)
            {
                trail.Add(remark is null ? Step.DaclAdded : Step.ResultLeftOut);
            }
        }

        completer?.Complete(reply, accepted);
        if (reply.Error is not null)
        {
            drops.TryReply(exchange, reply);
            return;
        }

        var isDropped = outcome == Outcome.Dropped;
        if (!isDropped)
        {
            trail.Add(accepted ? Step.AccessAcceptSent : Step.AccessRejectSent);
        }

        var attempt = decision.ToAttempt(connection, trail) with
        {
            Detail = remark ?? trail.Detail,
            Request = AttributeDecoder.WithoutSecrets(exchange.Packet.Attributes),
            Reply = isDropped ? default : AttributeDecoder.WithoutSecrets(new(reply.Written[echoed..])),
            Serial = serial,
        };
        sessions.Record(attempt);
        log.Decided(decision.UserName, connection.CallingStationId, connection.Nas.DeviceName, outcome, attempt.Verdict.Failure);
        if (isDropped)
        {
            counters.CountDrop(Step.ChoiceIsDrop);
            exchange.Request.Drop();
        }
        else
        {
            counters.Count(accepted ? Tally.Accepted : Tally.Rejected);
            LoginProbe.Offer(profiler, connection, exchange.Packet, decision.UserName);
            exchange.Request.Reply(reply.Build());
        }
    }

    // Under 802.1X the device is told the real identity, and uses it in its accounting (RFC 2865, 5.1).
    private static void AddUserName(PacketBuilder reply, Exchange exchange, Decision decision)
    {
        if (decision is { Verdict.Method: "dot1x", UserName: { } name }
            && System.Text.Encoding.UTF8.GetByteCount(name) <= AttributeWriter.MaxValueLength)
        {
            reply.AddText(AttributeType.UserName, name);
        }
        else if (exchange.Packet.Attributes.TryGet(AttributeType.UserName, out var sent))
        {
            reply.Add(AttributeType.UserName, sent.Value);
        }
    }

    // The id returns in the Class attribute of the accounting. A reauthentication keeps the one that its session has.
    private Connection WithAuditId(Connection connection, long serial)
    {
        if (connection.DeviceAuditId is not null)
        {
            return connection;
        }

        connection = connection with { AuditSessionId = null };
        return connection with
        {
            AuditSessionId =
                sessions.Continued(connection)?.Connection.AuditSessionId ?? $"{Random.Shared.Next():X8}{serial:X16}",
            AuditIdIsOurs = true,
        };
    }
}

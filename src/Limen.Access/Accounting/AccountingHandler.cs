using Limen.Access.Intake;
using Limen.Access.Probes;
using Limen.Core.Attempts;
using Limen.Core.Profiling;
using Limen.Core.Sessions;
using Limen.Radius;

namespace Limen.Access.Accounting;

/// <summary>Takes Accounting-Requests, and acknowledges each once it is durable and never before (RFC 2866, 4.1).</summary>
internal sealed class AccountingHandler(
    SessionTracker sessions, Profiler profiler, Reauthorizer reauthorizer, DropReporter drops, AccessCounters counters)
    : IExchangeHandler
{
    /// <summary>Ten years. Devices whose clock was stepped report negative times, which arrive as numbers near 2^32.</summary>
    private const uint MaxSessionTime = 10 * 365 * 86400;

    /// <summary>A week; no device retries for longer.</summary>
    private const uint MaxDelay = 7 * 86400;

    public RadiusCode Takes => RadiusCode.AccountingRequest;

    public RadiusCode StatusAnswer => RadiusCode.AccountingResponse;

    public void Handle(Exchange exchange)
    {
        if (!exchange.Packet.VerifyRequestAuthenticator(exchange.Secret))
        {
            drops.WrongSecret(exchange, Step.InvalidAccountingAuthenticator, "its authenticator does not verify");
            return;
        }

        if (!drops.CheckSignature(exchange, whyRequired: null))
        {
            return;
        }

        if (Read(exchange.Packet, exchange.ReadConnection()) is not { } record)
        {
            drops.Drop(exchange, Step.IncompleteAccounting, "it has no Acct-Status-Type");
            return;
        }

        // The reply holds only the request's own Proxy-State, so it fits.
        var (request, reply) = (exchange.Request, exchange.StartReply(RadiusCode.AccountingResponse).Build());
        var isTaken = sessions.TryRecord(record, () =>
        {
            counters.Count(Tally.Accounted);
            request.Reply(reply);

            // Among several nodes the session exists only from now on.
            if (sessions.SharedAs is not null && record.Connection.Mac is { } station)
            {
                reauthorizer.Notice(station);
            }
        });
        if (!isTaken)
        {
            counters.Count(Tally.StorageFailing);
            request.Drop();
        }
        else if (record.Connection.Mac is { } mac)
        {
            SensorProbe.Offer(profiler, mac, exchange.Packet);
            reauthorizer.Notice(mac);
        }
    }

    internal static AccountingRecord? Read(RadiusPacket packet, Connection connection)
    {
        // The numbers of RFC 2866 and 2869 lie together, from Acct-Status-Type to Event-Timestamp.
        Span<uint?> numbers = stackalloc uint?[AttributeType.EventTimestamp + 1];
        string? sessionId = null;
        foreach (var attribute in packet.Attributes.TopLevel)
        {
            if (attribute.Type == AttributeType.AcctSessionId)
            {
                sessionId ??= ConnectionReader.Text(attribute.Value);
            }
            else if (attribute.Type is >= AttributeType.AcctStatusType and <= AttributeType.EventTimestamp)
            {
                numbers[attribute.Type] ??= attribute.AsInteger();
            }
        }

        var (inputHigh, outputHigh) = (numbers[AttributeType.AcctInputGigawords], numbers[AttributeType.AcctOutputGigawords]);
        return numbers[AttributeType.AcctStatusType] is not { } status ? null : new()
        {
            Connection = connection,
            Status = (AccountingStatus)status,
            SessionId = sessionId ?? "",
            Delay = numbers[AttributeType.AcctDelayTime] is <= MaxDelay and { } delay ? delay : 0,
            EventTimestamp = numbers[AttributeType.EventTimestamp],
            SessionTime = numbers[AttributeType.AcctSessionTime] is <= MaxSessionTime and var seconds ? seconds : null,
            Counters = new(
                Octets(inputHigh, numbers[AttributeType.AcctInputOctets]),
                Octets(outputHigh, numbers[AttributeType.AcctOutputOctets]),
                numbers[AttributeType.AcctInputPackets] ?? 0,
                numbers[AttributeType.AcctOutputPackets] ?? 0),
            HasGigawords = (inputHigh ?? outputHigh) is not null,
            Attributes = AttributeDecoder.WithoutSecrets(packet.Attributes),
        };
    }

    private static ulong Octets(uint? gigawords, uint? octets) => ((ulong)(gigawords ?? 0) << 32) | (octets ?? 0);
}

using Limen.Access.Intake;
using Limen.Core.Attempts;
using Limen.Core.Policy;
using Limen.Core.Sessions;
using Limen.Radius;
using Microsoft.Extensions.Logging;

namespace Limen.Access.Logins;

/// <summary>Takes Access-Requests: verify the packet, ask the policy, record the attempt, reply.</summary>
internal sealed class LoginHandler(
    AccessOptions options, SessionTracker sessions, DropReporter drops, AccessCounters counters, TimeProvider time, ILogger log)
    : IExchangeHandler
{
    private const byte EapFailure = 4;

    private long _serial = time.GetUtcNow().ToUnixTimeSeconds() << 32;

    public RadiusCode Takes => RadiusCode.AccessRequest;

    public RadiusCode StatusAnswer => RadiusCode.AccessAccept;

    public void Handle(Exchange exchange)
    {
        var packet = exchange.Packet;
        var isEap = packet.Attributes.Contains(AttributeType.EapMessage);
        if (!(isEap
            ? drops.CheckSignature(exchange, "EAP always needs one", Step.EapWithoutMessageAuthenticator)
            : drops.CheckSignature(exchange, WhySignatureIsRequired(exchange))))
        {
            return;
        }

        var credential = RadiusCredential.Read(packet, exchange.Secret);
        if (credential is PapCredential { IsGarbled: true } && !packet.Attributes.Contains(AttributeType.MessageAuthenticator))
        {
            drops.WrongSecret(exchange, Step.WrongSharedSecret, "its password decrypts to random bytes");
            return;
        }

        var trail = new Trail();
        trail.Add(Step.AccessRequestReceived);
        trail.Add(Step.NewConversation);
        var connection = exchange.ReadConnection();
        var userName = connection.RadiusUserName;
        Verdict verdict;
        if (!isEap && Mab.Recognise(packet, connection) is { } recognised)
        {
            trail.Add(recognised);
            (connection, credential) = (Mab.WithMac(connection), null);
            userName = connection.Mac?.ToString() ?? userName;
            verdict = Login.Decide(exchange.Config, connection, null, time.GetUtcNow().UtcDateTime, trail);
        }
        else if (!isEap && credential is not null)
        {
            verdict = Login.Decide(exchange.Config, connection, credential, time.GetUtcNow().UtcDateTime, trail);
        }
        else
        {
            trail.Fail(isEap ? Step.NoEapMethodAllowed : Step.MissingCredentials);
            verdict = new() { Outcome = Outcome.Rejected };
        }

        Answer(exchange, connection, userName, credential, verdict, trail);
    }

    private string? WhySignatureIsRequired(Exchange exchange) =>
        exchange.Device.RequireMessageAuthenticator ?? options.RequireMessageAuthenticator ? "this device must send one"
        : exchange.Packet.Attributes.Contains(AttributeType.ProxyState) ? "Proxy-State without one is how replies are forged (CVE-2024-3596)"
        : null;

    private void Answer(Exchange exchange, Connection connection, string? userName, RadiusCredential? credential, Verdict verdict, Trail trail)
    {
        var accepted = verdict.Outcome == Outcome.Accepted;
        var reply = exchange.StartReply(accepted ? RadiusCode.AccessAccept : RadiusCode.AccessReject);
        var echoed = reply.Written.Length;
        long serial = 0;
        if (accepted)
        {
            serial = Interlocked.Increment(ref _serial);
            connection = WithAuditId(connection, serial);
            if (exchange.Packet.Attributes.TryGet(AttributeType.UserName, out var name))
            {
                reply.Add(AttributeType.UserName, name.Value);
            }

            reply.AddText(AttributeType.Class, $"CACS:{connection.AuditSessionId}:{Attempt.AcsSessionId(options.NodeName, serial)}");
        }
        else if (exchange.Packet.Attributes.JoinEapMessage() is [_, var identifier, ..])
        {
            reply.AddEapMessage([EapFailure, identifier, 0, 4]);
        }

        credential?.Complete(reply, accepted);
        if (reply.Error is not null)
        {
            drops.TryReply(exchange, reply);
            return;
        }

        var isDropped = verdict.Outcome == Outcome.Dropped;
        if (!isDropped)
        {
            trail.Add(accepted ? Step.AccessAcceptSent : Step.AccessRejectSent);
        }

        // Recorded before the reply leaves, so that whoever sees the reply finds the session.
        var attempt = trail.ToAttempt(connection, verdict) with
        {
            UserName = userName,
            Request = AttributeDecoder.WithoutSecrets(exchange.Packet.Attributes),
            Reply = isDropped ? default : AttributeDecoder.WithoutSecrets(new(reply.Written[echoed..])),
            Serial = serial,
        };
        sessions.Record(attempt);
        log.Decided(userName, connection.CallingStationId, connection.Nas.DeviceName, verdict.Outcome, attempt.Verdict.Failure);
        if (isDropped)
        {
            counters.CountDrop(Step.ChoiceIsDrop);
            exchange.Request.Drop();
        }
        else
        {
            counters.Count(accepted ? Tally.Accepted : Tally.Rejected);
            exchange.Request.Reply(reply.Build());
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
            AuditSessionId = sessions.Continued(connection)?.Connection.AuditSessionId ?? $"{Random.Shared.Next():X8}{serial:X16}",
            AuditIdIsOurs = true,
        };
    }
}

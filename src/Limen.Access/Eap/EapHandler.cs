using System.Runtime.CompilerServices;
using Limen.Access.Intake;
using Limen.Access.Logins;
using Limen.Core.Attempts;
using Limen.Core.Certificates;
using Limen.Core.Configuration;
using Limen.Core.Operations;
using Limen.Core.Policy;
using Limen.Core.Sessions;
using Limen.Eap;
using Limen.Eap.Tls;
using Limen.Radius;

namespace Limen.Access.Eap;

/// <summary>Takes signed Access-Requests that carry EAP (RFC 3579): finds the conversation, moves it on, and answers.</summary>
internal sealed class EapHandler : IDisposable
{
    private readonly ConditionalWeakTable<ServerIdentity, TlsServerIdentity> _prepared = [];
    private readonly TlsWorkers _workers = new();
    private readonly EapServices _services;
    private readonly AbandonedLogins _abandoned;
    private readonly Conversations _conversations;
    private readonly Responder _responder;
    private readonly DropReporter _drops;

    public EapHandler(
        IServerCertificates certificates,
        IConfigStore config,
        PolicyEngine policy,
        SessionTracker sessions,
        Responder responder,
        DropReporter drops,
        TimeProvider time)
    {
        (_responder, _drops) = (responder, drops);
        _services = new(policy, config, time, () => _prepared.GetValue(
            certificates.Current(CertificateUse.Eap), identity => new(identity.Leaf, identity.Chain, time)));
        _abandoned = new(sessions, drops, time);
        _conversations = new(time, _abandoned.Record);
    }

    public IEnumerable<Metric> Metrics() =>
    [
        new("limen_eap_conversations", "EAP conversations that are open.", MetricKind.Gauge, _conversations.Count),
        _abandoned.Metric,
    ];

    public void Handle(Exchange exchange)
    {
        var attributes = exchange.Packet.Attributes;
        if (attributes.JoinEapMessage() is not { } message)
        {
            Refuse(exchange, [], Step.EapInvalid, "its EAP-Message attributes are not consecutive");
            return;
        }

        var response = EapPacket.ParseResponse(message);
        var state = attributes.GetBytes(AttributeType.State);
        var conversation = _conversations.Find(state, exchange);

        // A device that starts over may still send the State of an earlier login.
        var opens = message.Length == 0 || (response?.Type == EapType.Identity && conversation?.Login.AwaitsIdentity != true);
        if (opens || state.IsEmpty)
        {
            _drops.Supervise(exchange, StepAsync(_conversations.Open(new(_services, exchange)), exchange, message));
        }
        else if (conversation is null)
        {
            Refuse(exchange, message, Conversations.IsOurs(state) ? Step.ConversationGone : Step.UnknownState, null);
        }
        else if (!_conversations.TryEnter(conversation))
        {
            _drops.Drop(exchange, Step.EapInvalid, "the conversation's last packet has not been answered yet");
        }
        else if (response?.CarriesTls != true)
        {
            _drops.Supervise(exchange, StepAsync(conversation, exchange, message));
        }
        else if (!_workers.TryRun(() => StepUnlessStale(conversation, exchange, message)))
        {
            Shed(conversation, exchange);
        }
    }

    public void Dispose()
    {
        _workers.Dispose();
        _conversations.Dispose();
    }

    private void StepUnlessStale(Conversation conversation, Exchange exchange, byte[] message)
    {
        if (exchange.Request.Age > TlsWorkers.MaxWait)
        {
            Shed(conversation, exchange);
        }
        else
        {
            _drops.Supervise(exchange, StepAsync(conversation, exchange, message));
        }
    }

    // The conversation is left as it was, so the device's retransmission can carry it on.
    private void Shed(Conversation conversation, Exchange exchange)
    {
        _conversations.Leave(conversation);
        _drops.Drop(exchange, Step.EapOverload, "too many TLS handshakes are waiting");
    }

    private async ValueTask StepAsync(Conversation conversation, Exchange exchange, byte[] message)
    {
        var login = conversation.Login;
        EapTurn turn;
        try
        {
            turn = await login.ProcessAsync(exchange, message);
        }
        catch
        {
            _conversations.Close(conversation);
            throw;
        }

        if (turn.Request is { } request && !login.IsToBeDropped)
        {
            var reply = exchange.StartReply(RadiusCode.AccessChallenge);
            reply.AddEapMessage(request.Encode());
            reply.Add(AttributeType.State, conversation.State);
            _conversations.Leave(conversation);
            _drops.TryReply(exchange, reply);
            return;
        }

        _conversations.Close(conversation);
        var namesKey = exchange.Packet.Attributes.Contains(AttributeType.EapKeyName);
        var decision = login.Conclude(turn.Succeeded);
        _responder.Answer(exchange, login.Connection, decision, login.Trail, new EapResult(message, turn.Keys, namesKey));
    }

    private void Refuse(Exchange exchange, byte[] message, Step reason, string? detail)
    {
        var (trail, connection) = (new Trail(), exchange.ReadConnection());
        trail.Add(Step.AccessRequestReceived);
        trail.Fail(reason, detail);
        var protocol = EapSteps.Name(EapPacket.ParseResponse(message)?.Type ?? EapType.None);
        var decision = new Decision
        {
            Verdict = new() { Outcome = Outcome.Rejected, Method = EapLogin.Dot1x, Protocol = protocol },
            UserName = connection.RadiusUserName,
        };
        _responder.Answer(exchange, connection, decision, trail, new EapResult(message, null, false));
    }
}

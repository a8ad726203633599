using Limen.Access.Eap;
using Limen.Access.Intake;
using Limen.Core.Attempts;
using Limen.Core.Policy;
using Limen.Radius;

namespace Limen.Access.Logins;

/// <summary>Takes Access-Requests: verifies the packet, tells what kind it is, and puts it to the policy.</summary>
internal sealed class LoginHandler(
    AccessOptions options, PolicyEngine policy, Responder responder, EapHandler eap, DaclDownload downloads, DropReporter drops)
    : IExchangeHandler
{
    public RadiusCode Takes => RadiusCode.AccessRequest;

    public RadiusCode StatusAnswer => RadiusCode.AccessAccept;

    public void Handle(Exchange exchange)
    {
        var packet = exchange.Packet;
        if (packet.Attributes.Contains(AttributeType.EapMessage))
        {
            if (drops.CheckSignature(exchange, "EAP always needs one", Step.EapWithoutMessageAuthenticator))
            {
                eap.Handle(exchange);
            }
        }
        else if (DaclDownload.IsAskedFor(packet))
        {
            downloads.Handle(exchange);
        }
        else if (drops.CheckSignature(exchange, WhySignatureIsRequired(exchange)))
        {
            HandlePlain(exchange);
        }
    }

    private static Trail Begin()
    {
        var trail = new Trail();
        trail.Add(Step.AccessRequestReceived);
        trail.Add(Step.NewConversation);
        return trail;
    }

    private void HandlePlain(Exchange exchange)
    {
        var packet = exchange.Packet;
        var isSigned = packet.Attributes.Contains(AttributeType.MessageAuthenticator);
        var credential = RadiusCredential.Read(packet, exchange.Secret);
        if (credential is PapCredential { IsGarbled: true } && !isSigned)
        {
            drops.WrongSecret(exchange, Step.WrongSharedSecret, "its password decrypts to random bytes");
            return;
        }

        var (trail, connection) = (Begin(), exchange.ReadConnection());
        LoginRequest request;
        if (Mab.Recognise(packet, connection) is { } recognised)
        {
            trail.Add(recognised);
            (request, credential) = (new(Mab.WithMac(connection), packet.AttributeBytes, Protocol.Lookup), null);
        }
        else if (credential is not null)
        {
            request = new(connection, packet.AttributeBytes, credential.Protocol)
            {
                UserName = connection.RadiusUserName,
                Credential = credential,
            };
        }
        else
        {
            trail.Fail(Step.MissingCredentials);
            responder.Refuse(exchange, connection, trail);
            return;
        }

        if (!isSigned && policy.ProtocolsFor(exchange.Config, request) is { RequireMessageAuthenticator: true } protocols)
        {
            drops.CheckSignature(exchange, $"the allowed protocols '{protocols.Name}' need one");
            return;
        }

        drops.Supervise(exchange, DecideAsync(exchange, request, credential, trail));
    }

    private async ValueTask DecideAsync(Exchange exchange, LoginRequest request, RadiusCredential? credential, Trail trail) =>
        responder.Answer(
            exchange, request.Connection, await policy.DecideAsync(exchange.Config, request, trail), trail, credential);

    private string? WhySignatureIsRequired(Exchange exchange) =>
        exchange.Device.RequireMessageAuthenticator ?? options.RequireMessageAuthenticator ? "this device must send one"
        : exchange.Packet.Attributes.Contains(AttributeType.ProxyState) ? "Proxy-State without one allows forgery (CVE-2024-3596)"
        : null;
}

using System.Net;
using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Radius;

namespace Limen.Access.Intake;

/// <summary>
/// What every port does first: know the sender by its source address, shed what is stale, answer Status-Server.
/// </summary>
internal sealed class PortHandler(IExchangeHandler handler, IConfigStore config, DropReporter drops, AccessCounters counters)
    : IRadiusHandler
{
    /// <summary>Devices wait three to five seconds. By then they have sent the request again, or to another server.</summary>
    private static readonly TimeSpan Stale = TimeSpan.FromSeconds(5);

    public bool IsKnown(IPAddress source) => config.Current.Devices.Find(source) is not null;

    public void OnRequest(RadiusRequest request)
    {
        var snapshot = config.Current;
        if (snapshot.Devices.Find(request.Source) is not { } device)
        {
            request.Drop();
            OnStranger(request.Source, request.Packet);
            return;
        }

        var exchange = new Exchange(request, snapshot, device);
        if (request.Age > Stale)
        {
            counters.Count(Tally.Stale);
            request.Drop();
        }
        else if (request.Packet.Code == handler.Takes)
        {
            handler.Handle(exchange);
        }
        else if (request.Packet.Code == RadiusCode.StatusServer)
        {
            AnswerStatus(exchange);
        }
        else
        {
            drops.Drop(exchange, Step.UnexpectedPacketType, $"this port takes {handler.Takes}, not {request.Packet.Code}");
        }
    }

    public void OnStranger(IPAddress source, RadiusPacket packet) => drops.Stranger(source, packet);

    public void OnMalformed(IPAddress source, PacketError error) => drops.Malformed(source, error);

    public void OnError(Exception exception) => drops.Error(exception);

    private void AnswerStatus(Exchange exchange)
    {
        if (drops.CheckSignature(exchange, whyRequired: "Status-Server always needs one"))
        {
            drops.TryReply(exchange, exchange.StartReply(handler.StatusAnswer));
        }
    }
}

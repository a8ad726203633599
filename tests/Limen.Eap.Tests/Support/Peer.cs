using System.Text;
using Limen.Core.Attempts;
using Limen.Radius;

namespace Limen.Eap.Tests.Support;

/// <summary>A supplicant and its switch, which send exactly what the test tells them to.</summary>
internal sealed class Peer(Site site, byte device = 1) : IDisposable
{
    private readonly RawClient _socket = new(new([127, 0, 0, device]));
    private byte _identifier;

    public string Mac { get; set; } = "02:00:5E:20:00:01";

    public string Name { get; set; } = "anonymous";

    public byte[] State { get; set; } = [];

    /// <summary>The code of the last reply.</summary>
    public RadiusCode Code { get; private set; }

    /// <summary>The EAP packet in the last reply.</summary>
    public byte[] Received { get; private set; } = [0, 0];

    public byte[] Sent { get; private set; } = [];

    public EapType Offered => (EapType)Received[4];

    public async Task SendAsync(byte[] message)
    {
        var request = PacketBuilder.Request(RadiusCode.AccessRequest, _identifier++, new(Site.Secret));
        request.AddText(AttributeType.UserName, Name);
        request.AddText(AttributeType.CallingStationId, Mac);
        request.AddEapMessage(Sent = message);
        if (State.Length > 0)
        {
            request.Add(AttributeType.State, State);
        }

        Assert.True(RadiusPacket.TryParse(await _socket.ExchangeAsync(request.Build(), site.Port), out var reply, out _));
        (Code, Received) = (reply.Code, reply.Attributes.JoinEapMessage()!);
        State = Code == RadiusCode.AccessChallenge ? reply.Attributes.GetBytes(AttributeType.State).ToArray() : State;
        Assert.True(Code == RadiusCode.AccessAccept || !reply.Attributes.Contains(AttributeType.VendorSpecific));
    }

    public Task RespondAsync(EapType type, params byte[] data) =>
        SendAsync(new EapPacket(EapCode.Response, Received[1], type, data).Encode());

    /// <summary>Opens a conversation, and asks for the method if another is offered.</summary>
    public async Task BeginAsync(EapType method = EapType.Peap)
    {
        State = [];
        await RespondAsync(EapType.Identity, Encoding.UTF8.GetBytes(Name));
        if (Code == RadiusCode.AccessChallenge && Offered != method)
        {
            await RespondAsync(EapType.Nak, (byte)method);
        }
    }

    public void AssertAccepted() => Assert.Equal((null, RadiusCode.AccessAccept, 3), (site.Last.Failure, Code, (int)Received[0]));

    public void AssertRejected(Step reason)
    {
        Assert.Equal((RadiusCode.AccessReject, 4), (Code, (int)Received[0]));
        Assert.Equal((reason, Outcome.Rejected, "dot1x"), (site.Last.Failure, site.Last.Outcome, site.Last.Method));
        Assert.NotNull(site.Last.Protocol);
    }

    public void Dispose() => _socket.Dispose();
}

namespace Limen.Eap.Methods;

/// <summary>Agrees on a method by offer and Nak (RFC 3748, 5.3), and runs it. No method is offered twice.</summary>
internal static class Negotiation
{
    private static readonly EapType[] Outer = [EapType.Peap, EapType.Tls, EapType.Ttls, EapType.Md5];
    private static readonly EapType[] Inner = [EapType.MsChapV2, EapType.Gtc];

    public static Task<EapKeys?> RunInnerAsync(IEapChannel channel, IEapHost host, EapType tunnel, EapPacket identityResponse)
    {
        var identity = EapChannel.Identity(identityResponse);
        host.Note(EapEvent.IdentityRead, tunnel);
        return RunAsync(channel, host, tunnel, type =>
            type == EapType.Gtc ? new GtcMethod(host, identity) : new MsChapV2Method(host, identity));
    }

    public static async Task<EapKeys?> RunAsync(
        IEapChannel channel, IEapHost host, EapType tunnel, Func<EapType, IEapMethod> create)
    {
        List<EapType> left = [.. host.Methods(tunnel)];
        var type = left.Count > 0 ? left[0] : throw new EapException(EapError.NoMethodToOffer);
        var implemented = (tunnel == EapType.None ? Outer : Inner).ToList();
        while (true)
        {
            left.Remove(type);
            implemented.Remove(type);
            var method = create(type);
            host.Note(EapEvent.Offered, type);
            var response = await channel.AskAsync(type, method.Offer);
            if (response.Type != EapType.Nak)
            {
                var answer = response.DataOf(type);
                host.Note(EapEvent.TakenUp, type);
                var keys = await method.RunAsync(response.Identifier, answer, channel);
                host.Note(EapEvent.Succeeded, type);
                return keys;
            }

            var wanted = response.Data.Select(number => (EapType)number).Where(implemented.Contains).ToList();
            if (wanted.Count == 0)
            {
                var numbers = string.Join(", ", response.Data.Take(8));
                throw new EapException(
                    EapError.MethodNotImplemented, $"the client declined {type} and asked for EAP type {numbers}");
            }

            type = left.FirstOrDefault(wanted.Contains, wanted[0]);
            host.Note(EapEvent.AskedFor, type);
            if (!left.Contains(type))
            {
                throw new EapException(EapError.MethodNotAllowed);
            }
        }
    }
}

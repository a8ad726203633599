namespace Limen.Eap.Methods;

/// <summary>One run of one method, outside a tunnel or inside.</summary>
internal interface IEapMethod
{
    /// <summary>The data of the first request, which the peer may decline.</summary>
    byte[] Offer { get; }

    /// <summary>Goes on from the peer's answer to the offer. To return is to succeed, with keys if the method has any.</summary>
    /// <exception cref="EapException">It did not succeed.</exception>
    Task<EapKeys?> RunAsync(byte identifier, byte[] answer, IEapChannel channel);
}

namespace Limen.Eap.Methods;

/// <summary>EAP-GTC (RFC 3748, 5.6), which carries the password as it is, and so runs only inside a tunnel.</summary>
internal sealed class GtcMethod(IEapHost host, string identity) : IEapMethod
{
    public byte[] Offer => [.. "Password: "u8];

    public async Task<EapKeys?> RunAsync(byte identifier, byte[] answer, IEapChannel channel) =>
        await host.CheckPasswordAsync(new(EapType.Gtc, identity, new PlainProof(answer))) == ProofResult.Right
            ? null
            : throw new EapException(EapError.Refused);
}

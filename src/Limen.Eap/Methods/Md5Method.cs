using System.Security.Cryptography;

namespace Limen.Eap.Methods;

/// <summary>EAP-MD5 (RFC 3748, 5.4). It gives no keys.</summary>
internal sealed class Md5Method(IEapHost host, string identity) : IEapMethod
{
    private const byte ValueLength = 16;

    private readonly byte[] _challenge = RandomNumberGenerator.GetBytes(ValueLength);

    public byte[] Offer => [ValueLength, .. _challenge];

    public async Task<EapKeys?> RunAsync(byte identifier, byte[] answer, IEapChannel channel)
    {
        if (answer is not [ValueLength, ..] || answer.Length <= ValueLength)
        {
            throw new EapException(EapError.Malformed, "the EAP-MD5 response has the wrong length");
        }

        var proof = new Md5Proof(identifier, _challenge, answer[1..(1 + ValueLength)]);
        var result = await host.CheckPasswordAsync(new(EapType.Md5, identity, proof));
        return result == ProofResult.Right ? null : throw new EapException(EapError.Refused);
    }
}

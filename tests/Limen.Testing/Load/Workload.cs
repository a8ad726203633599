using Limen.Radius;

namespace Limen.Testing;

/// <summary>
/// Conversations whose requests are built and signed before the clock starts. Within one, a request is sent only when the
/// one before it was granted.
/// </summary>
public sealed class Workload(int count, string secret, Func<int, byte, RadiusPacket[]> build)
{
    private readonly SharedSecret _secret = new(secret);

    /// <summary>A conversation's Identifier is its number's low byte, which is how the generator finds it from a reply.</summary>
    internal RadiusPacket[][] Conversations { get; } = [.. Enumerable.Range(0, count).Select(i => build(i, (byte)i))];

    internal static bool Grants(RadiusPacket reply, RadiusPacket request) =>
        reply.Code == (request.Code == RadiusCode.AccessRequest ? RadiusCode.AccessAccept : RadiusCode.AccountingResponse);

    internal bool IsSigned(RadiusPacket reply, RadiusPacket request) =>
        reply.VerifyResponseAuthenticator(_secret, request)
        && (request.Code == RadiusCode.AccountingRequest
            || reply.VerifyMessageAuthenticator(_secret, request) == MessageAuthenticatorStatus.Valid);
}

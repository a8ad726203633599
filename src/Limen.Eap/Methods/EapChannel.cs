using System.Text;

namespace Limen.Eap.Methods;

/// <summary>Carries a request to the peer and brings back the response: over the link, or through a tunnel.</summary>
internal interface IEapChannel
{
    Task<EapPacket> AskAsync(EapType type, byte[] data);
}

/// <summary>The checks that every channel's responses go through.</summary>
internal static class EapChannel
{
    /// <summary>No user has a longer name, since RADIUS could not carry it (RFC 7542, 2.3).</summary>
    public const int MaxIdentityLength = 253;

    /// <summary>The data of the response, which must be of the request's type.</summary>
    public static async Task<byte[]> ContinueAsync(this IEapChannel channel, EapType type, byte[] data) =>
        (await channel.AskAsync(type, data)).DataOf(type);

    public static byte[] DataOf(this EapPacket response, EapType type) => response.Type == type
        ? response.Data
        : throw new EapException(EapError.OutOfTurn, $"a response of type {response.Type} came where {type} was due");

    public static EapPacket Parse(byte[] message) => EapPacket.ParseResponse(message) ?? throw (message switch
    {
        [(byte)EapCode.Request or (byte)EapCode.Success or (byte)EapCode.Failure, ..] =>
            new EapException(EapError.OutOfTurn, $"the client sent EAP-{(EapCode)message[0]}, which only a server may"),
        _ => new EapException(EapError.Malformed, "it is not an EAP response, or its length is wrong"),
    });

    public static EapPacket Answering(byte identifier, byte[] message) => Parse(message) is var response
        && response.Identifier == identifier
            ? response
            : throw new EapException(EapError.OutOfTurn, $"it answers request {response.Identifier}, and {identifier} was due");

    public static string Identity(EapPacket response) => Name(response.DataOf(EapType.Identity));

    public static string Name(ReadOnlySpan<byte> name) => name.Length <= MaxIdentityLength
        ? Encoding.UTF8.GetString(name.TrimEnd((byte)0))
        : throw new EapException(EapError.LimitExceeded, $"the identity is longer than {MaxIdentityLength} bytes");
}

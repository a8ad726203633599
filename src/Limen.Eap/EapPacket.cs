using System.Buffers.Binary;

namespace Limen.Eap;

/// <summary>RFC 3748, 4.</summary>
public enum EapCode : byte
{
    Request = 1,
    Response = 2,
    Success = 3,
    Failure = 4,
}

/// <summary>The method types that are implemented, by their IANA numbers.</summary>
public enum EapType : byte
{
    None = 0,
    Identity = 1,
    Nak = 3,
    Md5 = 4,
    Gtc = 6,
    Tls = 13,
    Ttls = 21,
    Peap = 25,
    MsChapV2 = 26,
    Extensions = 33,
}

/// <summary>A Request or Response, which have a type and data, or a Success or Failure, which have neither.</summary>
public sealed record EapPacket(EapCode Code, byte Identifier, EapType Type, byte[] Data)
{
    /// <summary>Code, identifier, length and type.</summary>
    internal const int HeaderLength = 5;

    /// <summary>Whether it belongs to a method that runs TLS, and so may be costly to process.</summary>
    public bool CarriesTls => Type is EapType.Tls or EapType.Ttls or EapType.Peap;

    /// <summary>Null if it is anything but a well-formed Response. Bytes beyond its Length are padding.</summary>
    public static EapPacket? ParseResponse(ReadOnlySpan<byte> bytes) =>
        bytes is [(byte)EapCode.Response, var identifier, _, _, var type, ..]
        && BinaryPrimitives.ReadUInt16BigEndian(bytes[2..]) is >= HeaderLength and var length && length <= bytes.Length
            ? new(EapCode.Response, identifier, (EapType)type, bytes[HeaderLength..length].ToArray())
            : null;

    /// <summary>The Success or Failure that answers a message, however malformed that is.</summary>
    public static EapPacket Result(bool success, ReadOnlySpan<byte> answered) =>
        new(success ? EapCode.Success : EapCode.Failure, answered.Length > 1 ? answered[1] : default, EapType.None, []);

    public byte[] Encode()
    {
        var length = HeaderLength + Data.Length;
        return Code is EapCode.Success or EapCode.Failure
            ? [(byte)Code, Identifier, 0, 4]
            : [(byte)Code, Identifier, (byte)(length >> 8), (byte)length, (byte)Type, .. Data];
    }
}

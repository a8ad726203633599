namespace Limen.Radius;

/// <summary>The part of a datagram that keeps it from being a RADIUS packet.</summary>
public enum PacketErrorKind
{
    Header,
    Attribute,
}

/// <summary>Why a datagram is not a RADIUS packet. The reason is fixed text: it holds nothing that the peer sent.</summary>
public sealed record PacketError(PacketErrorKind Kind, string Reason)
{
    internal static readonly PacketError ShortDatagram = new(PacketErrorKind.Header, "the datagram is shorter than 20 bytes");
    internal static readonly PacketError UnknownCode = new(PacketErrorKind.Header, "the Code field names no known packet type");
    internal static readonly PacketError LengthOutOfRange = new(PacketErrorKind.Header, "the Length field is outside 20 to 4096");
    internal static readonly PacketError Truncated = new(PacketErrorKind.Header, "the datagram is shorter than its Length field");
    internal static readonly PacketError ShortAttribute = new(PacketErrorKind.Attribute, "an attribute's length is below 2");
    internal static readonly PacketError Overrun = new(PacketErrorKind.Attribute, "an attribute runs past the end of the packet");
}

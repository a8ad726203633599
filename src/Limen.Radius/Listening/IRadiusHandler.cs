using System.Net;

namespace Limen.Radius;

/// <summary>What a listener tells its owner. Calls come on the listener's receive thread, so none may block.</summary>
public interface IRadiusHandler
{
    /// <summary>Whether the source is a configured device. Nothing is remembered about one that is not.</summary>
    bool IsKnown(IPAddress source);

    /// <summary>
    /// A new packet, of any code, from a known source. Reply to it or drop it, now or later from any thread.
    /// If this throws, the request is dropped.
    /// </summary>
    void OnRequest(RadiusRequest request);

    /// <summary>A well-formed packet from an unknown source was dropped.</summary>
    void OnStranger(IPAddress source, RadiusPacket packet);

    /// <summary>A datagram, from a known source or not, was dropped because it is no RADIUS packet.</summary>
    void OnMalformed(IPAddress source, PacketError error);

    /// <summary>One of the other methods threw, or receiving failed. The listener goes on.</summary>
    void OnError(Exception exception);
}

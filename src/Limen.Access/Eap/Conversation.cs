using System.Net;
using System.Security.Cryptography;

namespace Limen.Access.Eap;

/// <summary>An open login's entry in <see cref="Conversations"/>, whose lock guards it.</summary>
internal sealed class Conversation(EapLogin login, long now)
{
    public const int StateLength = 24;

    /// <summary>Tells a conversation that is gone from a State that another server made.</summary>
    public static ReadOnlySpan<byte> StatePrefix => "LimenEAP"u8;

    public EapLogin Login => login;

    public byte[] State { get; } = [.. StatePrefix, .. RandomNumberGenerator.GetBytes(StateLength - StatePrefix.Length)];

    /// <summary>Only this sender may carry the conversation on, and only for this endpoint.</summary>
    public (IPAddress Source, string? Station) Peer { get; } = (login.Connection.Nas.Source, login.Connection.CallingStationId);

    public Guid? DeviceId { get; } = login.Connection.Nas.DeviceId;

    public long Began { get; } = now;

    public long LastActive { get; set; } = now;

    /// <summary>A packet of it is being worked on, by a thread that has the login to itself.</summary>
    public bool IsBusy { get; set; } = true;

    /// <summary>The endpoint has begun another conversation since.</summary>
    public bool IsSuperseded { get; set; }

    /// <summary>Its places in the order of last use; null once it is closed.</summary>
    public (LinkedListNode<Conversation> Overall, LinkedListNode<Conversation> OfDevice)? Places { get; set; }
}

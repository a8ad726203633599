using Limen.Access.Logins;
using Limen.Eap;
using Limen.Radius;

namespace Limen.Access.Eap;

/// <summary>Puts EAP-Success with the keys, or EAP-Failure, into the final reply.</summary>
internal sealed class EapResult(byte[] answered, EapKeys? keys, bool namesKey) : IReplyCompleter
{
    private const int MppeKeyLength = 32;

    public void Complete(PacketBuilder reply, bool accepted)
    {
        reply.AddEapMessage(EapPacket.Result(accepted, answered).Encode());
        if (!accepted || keys is null)
        {
            return;
        }

        reply.AddMppeKeys(keys.Msk.AsSpan(..MppeKeyLength), keys.Msk.AsSpan(MppeKeyLength..));
        if (namesKey)
        {
            reply.Add(AttributeType.EapKeyName, keys.SessionId);
        }
    }
}

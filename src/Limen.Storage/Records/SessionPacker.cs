using Limen.Core.Attempts;
using Limen.Core.Sessions;

namespace Limen.Storage.Records;

/// <summary>Packs a session into its stored form, less the device and the verdict, which many sessions share.</summary>
internal static class SessionPacker
{
    [ThreadStatic]
    private static FieldWriter? _writer;

    public static PackedSession Pack(Session session)
    {
        SessionCodec.Write(_writer ??= new() { LeavesOutShared = true }, session);
        return new Packed(session.Connection.Nas, session.Login?.Verdict, _writer.Take());
    }

    private sealed class Packed(Nas nas, Verdict? verdict, byte[] rest) : PackedSession
    {
        public override Session Unpack() => SessionCodec.Read(new(rest) { SharedNas = nas, SharedVerdict = verdict });
    }
}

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
        var packed = new Packed();
        packed.Repack(session);
        return packed;
    }

    private sealed class Packed : PackedSession
    {
        /// <summary>The most room that a smaller session leaves unused. It is about what accounting adds to a login.</summary>
        private const int MaxSpare = 256;

        private Nas? _nas;
        private Verdict? _verdict;
        private byte[] _rest = [];

        public override Session Unpack() => SessionCodec.Read(new(_rest) { SharedNas = _nas, SharedVerdict = _verdict });

        public override void Repack(Session session)
        {
            var writer = _writer ??= new() { LeavesOutShared = true };
            SessionCodec.Write(writer, session);
            if (_rest.Length - writer.Length is < 0 or > MaxSpare)
            {
                // With room for the session's end.
                _rest = new byte[writer.Length + 16];
            }

            writer.Take(_rest);
            (_nas, _verdict) = (session.Connection.Nas, session.Login?.Verdict);
        }
    }
}

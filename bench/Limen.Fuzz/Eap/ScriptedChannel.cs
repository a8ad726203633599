using Limen.Eap;
using Limen.Eap.Methods;

namespace Limen.Fuzz.Eap;

/// <summary>Answers each request at once, with what a function makes of its data.</summary>
internal sealed class ScriptedChannel(Func<byte[], byte[]> answer) : IEapChannel
{
    public Task<EapPacket> AskAsync(EapType type, byte[] data) =>
        Task.FromResult(new EapPacket(EapCode.Response, 0, type, answer(data)));
}

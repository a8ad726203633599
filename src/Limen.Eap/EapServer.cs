using System.Security.Cryptography;
using Limen.Eap.Methods;
using Limen.Eap.Tls;

namespace Limen.Eap;

/// <summary>What a method leaves for the link layer.</summary>
/// <param name="Msk">The Master Session Key: 64 bytes from an outer method.</param>
/// <param name="SessionId">The key's name (RFC 5247, 1.4).</param>
public sealed record EapKeys(byte[] Msk, byte[] SessionId);

/// <summary>The answer to one message: the next request, or if there is none, how the conversation ended.</summary>
public sealed record EapTurn(EapPacket? Request, bool Succeeded = false, EapKeys? Keys = null);

/// <summary>
/// One conversation with one peer. The methods are written as straight-line code that awaits each response, so a peer cannot
/// reach a step without passing those before it; this class turns that code into one call for each message.
/// <code>
/// ProcessAsync(response) ──▶ resumes the method ──▶ AskAsync(request) ──▶ completes ProcessAsync
/// </code>
/// An abandoned conversation holds nothing but memory.
/// </summary>
public sealed class EapServer(IEapHost host) : IEapChannel
{
    /// <summary>Enough for long chains in fragments of 64 bytes, the least that Framed-MTU can ask for.</summary>
    public const int MaxRounds = 300;

    private TaskCompletionSource<EapTurn>? _turn;
    private TaskCompletionSource<byte[]>? _response;
    private TlsTunnel? _tunnel;
    private byte _identifier = (byte)RandomNumberGenerator.GetInt32(byte.MaxValue);
    private int _rounds;
    private bool _succeeded;

    /// <summary>Null until they have been agreed.</summary>
    public TlsParameters? Tls => _tunnel?.Parameters;

    /// <summary>Takes the peer's next message, once the last has been answered. An empty first one is EAP-Start.</summary>
    public Task<EapTurn> ProcessAsync(byte[] message)
    {
        var (isFirst, awaited) = (_turn is null, _response);
        if (!isFirst && awaited is null)
        {
            throw new InvalidOperationException("The conversation awaits no message.");
        }

        var turn = _turn = new();
        _response = null;
        if (awaited is null)
        {
            _ = RunAsync(message);
        }
        else
        {
            awaited.SetResult(message);
        }

        return turn.Task;
    }

    /// <summary>Lets the peer resume the TLS session. Call it only when the whole login, authorization too, succeeded.</summary>
    public void AllowResumption(object login)
    {
        if (_succeeded)
        {
            _tunnel?.AllowResumption(login);
        }
    }

    async Task<EapPacket> IEapChannel.AskAsync(EapType type, byte[] data)
    {
        if (++_rounds > MaxRounds)
        {
            throw new EapException(EapError.LimitExceeded, $"the conversation took more than {MaxRounds} rounds");
        }

        var response = _response = new();
        _turn!.SetResult(new(new(EapCode.Request, ++_identifier, type, data)));
        return EapChannel.Answering(_identifier, await response.Task);
    }

    private async Task RunAsync(byte[] first)
    {
        EapTurn last;
        try
        {
            var response = first.Length == 0 ? await ((IEapChannel)this).AskAsync(EapType.Identity, []) : EapChannel.Parse(first);
            _identifier = response.Identifier;
            var identity = EapChannel.Identity(response);
            host.Note(EapEvent.IdentityRead, EapType.None);
            var keys = await Negotiation.RunAsync(this, host, EapType.None, type => Create(type, identity));
            last = new(null, _succeeded = true, keys);
        }
        catch (EapException failure)
        {
            host.Fail(failure.Error, failure.Detail);
            last = new(null);
        }
        catch (Exception fault)
        {
            _turn!.SetException(fault);
            return;
        }

        _turn!.SetResult(last);
    }

    private IEapMethod Create(EapType type, string identity) => type switch
    {
        EapType.Md5 => new Md5Method(host, identity),
        EapType.Tls => new TlsMethod(host, _tunnel = new(type, host)),
        EapType.Peap => new PeapMethod(host, _tunnel = new(type, host)),
        EapType.Ttls => new TtlsMethod(host, _tunnel = new(type, host)),
        _ => throw new ArgumentOutOfRangeException(nameof(type), type, "It is no outer method."),
    };
}

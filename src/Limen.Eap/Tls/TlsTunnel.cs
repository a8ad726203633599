using System.Diagnostics.CodeAnalysis;
using Limen.Eap.Methods;

namespace Limen.Eap.Tls;

/// <summary>A TLS connection over EAP. Until it is opened it costs nothing, since the peer may yet decline the method.</summary>
internal sealed class TlsTunnel(EapType type, IEapHost host)
{
    [SuppressMessage("Performance", "CA1859", Justification = "The interface keeps the TLS library out of the methods.")]
    private ITlsEngine? _engine;

    private Fragments? _fragments;

    public TlsParameters? Parameters => _engine?.Parameters;

    public bool IsTls13 => Session.IsTls13;

    public EapKeys Keys => Session.Keys;

    public byte[] TtlsChallenge => Session.TtlsChallenge;

    public object? ResumedLogin => Session.ResumedLogin;

    /// <summary>The identifier that the next outer request will have.</summary>
    public byte NextIdentifier => (byte)(_fragments!.Identifier + 1);

    private EstablishedSession Session => _engine!.Session!;

    /// <summary>Runs the handshake. What is left to send of it goes out with the first exchange.</summary>
    public async Task OpenAsync(byte[] firstFragment, IEapChannel channel)
    {
        _fragments = new(type, channel, host.MaxPacketLength);
        var input = await _fragments.ReceiveAsync(firstFragment);
        host.Note(EapEvent.HandshakeBegun, type);
        _engine = new BouncyCastleEngine(type, host);
        while (true)
        {
            await FeedAsync(input.Length > 0 ? input : throw new EapException(EapError.EmptyTlsMessage));
            if (_engine.Session is not null)
            {
                host.Note(ResumedLogin is null ? EapEvent.HandshakeCompleted : EapEvent.SessionResumed, type);
                return;
            }

            input = await _fragments.ExchangeAsync(_engine.TakeOutput());
        }
    }

    /// <summary>The data that came along with the peer's last handshake message.</summary>
    public byte[] TakeEarlyData() => _engine!.Read();

    /// <summary>Sends data, or none, and returns the data of the peer's next message.</summary>
    public async Task<byte[]> ExchangeAsync(byte[] data)
    {
        if (TakeEarlyData().Length > 0)
        {
            throw new EapException(EapError.OutOfTurn, "the client sent data through the tunnel before it was asked");
        }

        _engine!.Write(data);
        await FeedAsync(await _fragments!.ExchangeAsync(_engine.TakeOutput()));
        return _engine.Read();
    }

    /// <summary>Sends what the peer must do no more than acknowledge.</summary>
    public async Task SendLastAsync(byte[] data)
    {
        if ((await ExchangeAsync(data)).Length > 0)
        {
            throw new EapException(EapError.OutOfTurn, "the client sent data where an acknowledgement was due");
        }
    }

    public void AllowResumption(object login) => _engine?.AllowResumption(login);

    private async Task FeedAsync(byte[] input)
    {
        if (input.Length == 0 || _engine!.Offer(input) is not { } failure)
        {
            return;
        }

        // The alert tells the peer why, and it answers once more before the EAP-Failure (RFC 5216, 2.1.3).
        host.Fail(failure.Error, failure.Detail);
        if (_engine.TakeOutput() is { Length: > 0 } alert)
        {
            await _fragments!.ExchangeAsync(alert);
        }

        throw new EapException(EapError.Refused);
    }
}

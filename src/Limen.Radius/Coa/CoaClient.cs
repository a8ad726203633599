using System.Net;
using System.Net.Sockets;

namespace Limen.Radius;

/// <summary>Sends CoA and Disconnect requests (RFC 5176). Each call has its own port, so any identifier will do.</summary>
public sealed class CoaClient(TimeProvider time)
{
    /// <summary>
    /// Sends <paramref name="request"/>, and again unchanged up to <paramref name="retries"/> times, waiting
    /// <paramref name="timeout"/> after each. Network errors are results; only cancellation throws.
    /// </summary>
    public async Task<CoaResult> SendAsync(
        RadiusPacket request,
        SharedSecret secret,
        IPEndPoint device,
        TimeSpan timeout,
        int retries,
        IPAddress? source = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(retries);
        if (request.Code is not (RadiusCode.CoaRequest or RadiusCode.DisconnectRequest))
        {
            throw new ArgumentException($"{request.Code} is neither a CoA nor a Disconnect request.", nameof(request));
        }

        var result = new CoaResult(CoaOutcome.NoAnswer, Problem: "the device did not answer");
        try
        {
            using var socket = new Socket(device.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
            if (source is not null)
            {
                socket.Bind(new IPEndPoint(source, 0));
            }

            // A connected socket hears only from the device's address and port, and is told of ICMP errors.
            await socket.ConnectAsync(device, cancellationToken);
            for (var attempt = 0; attempt <= retries && result.Answer is null; attempt++)
            {
                using var timer = new CancellationTokenSource(timeout, time);
                using var wait = CancellationTokenSource.CreateLinkedTokenSource(timer.Token, cancellationToken);
                result = await AttemptAsync(socket, request, secret, result, wait.Token);
                cancellationToken.ThrowIfCancellationRequested();
            }

            return result;
        }
        catch (SocketException exception)
        {
            return Unanswered(result, $"the request could not be sent ({exception.Message})");
        }
    }

    private static async Task<CoaResult> AttemptAsync(
        Socket socket, RadiusPacket request, SharedSecret secret, CoaResult result, CancellationToken wait)
    {
        var buffer = new byte[RadiusPacket.MaxLength];
        var sent = false;
        while (result.Answer is null && !(sent && wait.IsCancellationRequested))
        {
            try
            {
                if (!sent)
                {
                    sent = true;
                    await socket.SendAsync(request.Bytes, CancellationToken.None);
                }

                var length = await socket.ReceiveAsync(buffer, wait);
                result = Judge(buffer.AsSpan(0, length), request, secret);
            }
            catch (SocketException exception) when (Unreachable(exception.SocketErrorCode) is { } problem)
            {
                // ICMP is not authenticated, and the device may be starting up, so the wait goes on.
                result = Unanswered(result, problem);
            }
            catch (OperationCanceledException)
            {
                // On a busy machine the timer can be seen before an answer that came in time.
                return socket.Available > 0 ? Judge(buffer.AsSpan(0, socket.Receive(buffer)), request, secret) : result;
            }
        }

        return result;
    }

    private static string? Unreachable(SocketError error) => error switch
    {
        SocketError.ConnectionRefused or SocketError.ConnectionReset => "the device's CoA port is closed",
        SocketError.HostUnreachable or SocketError.NetworkUnreachable => "the device cannot be reached",
        _ => null,
    };

    private static CoaResult Unanswered(CoaResult soFar, string problem) =>
        soFar.Outcome == CoaOutcome.NoAnswer ? soFar with { Problem = problem } : soFar;

    private static CoaResult Judge(ReadOnlySpan<byte> datagram, RadiusPacket request, SharedSecret secret)
    {
        if (!RadiusPacket.TryParse(datagram, out var answer, out var error))
        {
            return Invalid($"the answer is malformed: {error.Reason}");
        }

        var (ack, nak) = request.Code == RadiusCode.CoaRequest
            ? (RadiusCode.CoaAck, RadiusCode.CoaNak)
            : (RadiusCode.DisconnectAck, RadiusCode.DisconnectNak);
        if (answer.Code != ack && answer.Code != nak)
        {
            return Invalid($"the answer has code {(int)answer.Code}, which does not answer this request");
        }

        if (answer.Identifier != request.Identifier)
        {
            return Invalid("the answer has another request's identifier");
        }

        if (!answer.VerifyResponseAuthenticator(secret, request))
        {
            return Invalid("the answer's authenticator is wrong, so the shared secrets probably differ");
        }

        return answer.VerifyMessageAuthenticator(secret, request) == MessageAuthenticatorStatus.Invalid
            ? Invalid("the answer's Message-Authenticator is wrong")
            : new CoaResult(answer.Code == ack ? CoaOutcome.Ack : CoaOutcome.Nak, answer);
    }

    private static CoaResult Invalid(string problem) => new(CoaOutcome.InvalidAnswer, Problem: problem);
}

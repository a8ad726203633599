using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using Limen.Certificates;
using Limen.Core.Forwarding;

namespace Limen.Forwarding;

/// <summary>A batch did not surely arrive. The message names no address, since health shows it to anyone.</summary>
internal sealed class DeliveryException(string cause, TimeSpan? retryAfter = null) : Exception(cause)
{
    /// <summary>The wait that the receiver asked for.</summary>
    public TimeSpan? RetryAfter => retryAfter;
}

/// <summary>The way to one receiver.</summary>
internal abstract class Link(Receiver receiver) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    /// <summary>The most JSON in one batch.</summary>
    public abstract int BatchBytes { get; }

    protected Receiver Receiver => receiver;

    public static Link To(Receiver receiver, TimeProvider time) =>
        receiver.IsWebhook ? new WebhookLink(receiver, time) : new SyslogLink(receiver);

    /// <summary>Returns once the receiver has taken all of the batch.</summary>
    /// <exception cref="DeliveryException">It may have got all of it, some or none.</exception>
    public async Task SendAsync(IReadOnlyList<Notice> batch, CancellationToken stop)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(stop);
        limit.CancelAfter(Patience);
        try
        {
            await DeliverAsync(batch, limit.Token);
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            throw new DeliveryException($"it did not take a batch within {Patience.TotalSeconds} seconds");
        }
        catch (Exception e) when (e is SocketException or IOException or AuthenticationException or HttpRequestException)
        {
            throw new DeliveryException(Cause(e));
        }
    }

    public virtual void Dispose() { }

    protected abstract Task DeliverAsync(IReadOnlyList<Notice> batch, CancellationToken stop);

    protected SslClientAuthenticationOptions Tls() => new()
    {
        TargetHost = receiver.Target()!.IdnHost,
        CertificateChainPolicy = receiver.CaCertificates is { } pem ? PrivateTrust.Of(pem) : null,
        RemoteCertificateValidationCallback = (_, _, chain, errors) => errors switch
        {
            SslPolicyErrors.None => true,
            SslPolicyErrors.RemoteCertificateNameMismatch => throw new DeliveryException("its certificate is for another name"),
            _ => throw new DeliveryException(
                $"its certificate is not trusted ({string.Join(", ", chain?.ChainStatus.Select(each => each.Status) ?? [])})"),
        },
    };

    private static string Cause(Exception e) => e switch
    {
        DeliveryException => e.Message,
        SocketException { SocketErrorCode: SocketError.ConnectionRefused } => "nothing listens at that port",
        SocketException { SocketErrorCode: SocketError.HostNotFound or SocketError.TryAgain or SocketError.NoData } =>
            "the host name is not known",
        SocketException { SocketErrorCode: SocketError.HostUnreachable or SocketError.NetworkUnreachable } =>
            "the host cannot be reached",
        AuthenticationException => "the TLS handshake failed",
        HttpRequestException { HttpRequestError: HttpRequestError.InvalidResponse } => "its answer is not HTTP",
        HttpRequestException { HttpRequestError: HttpRequestError.ConfigurationLimitExceeded } => "its answer is too long",
        { InnerException: { } inner } => Cause(inner),
        _ => "the connection was lost",
    };
}

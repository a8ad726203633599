using System.Buffers;
using System.Security.Cryptography;
using System.Text;
using Limen.Core.Forwarding;

namespace Limen.Forwarding;

/// <summary>Posts batches of JSON, signed as the Standard Webhooks specification says.</summary>
internal sealed class WebhookLink : Link
{
    private readonly HttpClient _http;
    private readonly TimeProvider _time;

    public WebhookLink(Receiver receiver, TimeProvider time) : base(receiver)
    {
        _time = time;
        _http = new(new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = false,
            SslOptions = Tls(),
            MaxResponseHeadersLength = 32,
            MaxResponseDrainSize = 1 << 16,

            // So that a change in DNS is followed.
            PooledConnectionLifetime = TimeSpan.FromMinutes(5),
        });
        _http.DefaultRequestHeaders.UserAgent.Add(new("Limen", typeof(Link).Assembly.GetName().Version!.ToString(3)));
    }

    /// <summary>Web frameworks refuse large bodies by default, and a refused batch holds up all that follows.</summary>
    public override int BatchBytes => 60_000;

    public override void Dispose()
    {
        _http.Dispose();
        base.Dispose();
    }

    protected override async Task DeliverAsync(IReadOnlyList<Notice> batch, CancellationToken stop)
    {
        var (body, now) = (Body(batch), _time.GetUtcNow());

        // Receivers drop a request whose id they have seen, so only the very same batch may have the same id.
        var id = $"msg_{Convert.ToHexStringLower(SHA256.HashData(body.Span), 0, 16)}";
        var timestamp = $"{now.ToUnixTimeSeconds()}";
        byte[] signed = [.. Encoding.ASCII.GetBytes($"{id}.{timestamp}."), .. body.Span];
        using var request = new HttpRequestMessage(HttpMethod.Post, Receiver.Target())
        {
            Content = new ReadOnlyMemoryContent(body) { Headers = { ContentType = new("application/json") } },
            Headers =
            {
                { "webhook-id", id },
                { "webhook-timestamp", timestamp },
                { "webhook-signature", $"v1,{Convert.ToBase64String(HMACSHA256.HashData(Receiver.SigningKey(), signed))}" },
            },
        };
        using var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, stop);
        if (!response.IsSuccessStatusCode)
        {
            var (status, wait) = ((int)response.StatusCode, response.Headers.RetryAfter);
            throw new DeliveryException(
                $"it answered HTTP {status}{(status is >= 300 and < 400 ? ", and redirects are not followed" : "")}",
                wait?.Delta ?? wait?.Date - now);
        }
    }

    private static ReadOnlyMemory<byte> Body(IReadOnlyList<Notice> batch)
    {
        var body = new ArrayBufferWriter<byte>();
        Encoding.ASCII.GetBytes($$"""{"type":"limen.events","timestamp":"{{batch[^1].Timestamp}}","data":{"events":[""", body);
        foreach (var (index, notice) in batch.Index())
        {
            body.Write(index > 0 ? ","u8 : []);
            body.Write(notice.Json.Span);
        }

        body.Write("]}}"u8);
        return body.WrittenMemory;
    }
}

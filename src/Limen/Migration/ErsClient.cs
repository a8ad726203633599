using System.Net;
using System.Net.Http.Headers;
using System.Net.Security;
using System.Security.Authentication;
using System.Text;
using System.Text.Json.Nodes;
using Limen.Core;

namespace Limen.Migration;

/// <summary>One request brought nothing usable. Unlike an <see cref="OperatorException"/>, it leaves hope for others.</summary>
internal sealed class FetchException(string why) : Exception(why);

/// <summary>Reads from one ERS server, patiently. It sends nothing but GET, and to no other address.</summary>
internal sealed class ErsClient : IDisposable
{
    /// <summary>ISE allows ten connections for all its clients together.</summary>
    public const int ParallelRequests = 4;

    /// <summary>A page of a hundred rows with the longest descriptions is far smaller.</summary>
    public const int MaxAnswerBytes = 4 << 20;

    /// <summary>The waits between them add up to a quarter of a minute, which outlasts a hiccup but not an outage.</summary>
    private const int MaxDrops = 7;

    /// <summary>A server that asks for patience is alive, and gets more of it.</summary>
    private const int MaxThrottles = 20;

    /// <summary>When more requests than run at once are given up in a row, the server is gone.</summary>
    private const int MaxGivenUp = ParallelRequests + 1;

    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan FirstWait = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestBackOff = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestRetryAfter = TimeSpan.FromMinutes(5);

    private readonly HttpClient _http;
    private readonly TimeProvider _time;
    private readonly string _server;
    private readonly Lock _lock = new();
    private DateTimeOffset _quietUntil;
    private int _givenUp;
    private volatile bool _hasServed;

    public ErsClient(Uri server, string user, string password, SslClientAuthenticationOptions trust, TimeProvider time)
    {
        (_time, _server) = (time, server.GetLeftPart(UriPartial.Authority));
        _http = new(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false, SslOptions = trust })
        {
            BaseAddress = new(server, "/ers/config/"),
            MaxResponseContentBufferSize = MaxAnswerBytes,
            Timeout = Timeout,
            DefaultRequestHeaders =
            {
                Accept = { new("application/json") },
                Authorization = new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"{user}:{password}"))),
            },
        };
    }

    /// <summary>The object under the answer's root key.</summary>
    /// <exception cref="FetchException">This request failed.</exception>
    /// <exception cref="OperatorException">No request can succeed.</exception>
    public async Task<JsonObject> GetAsync(string path, CancellationToken cancellation = default)
    {
        try
        {
            var answer = await GetPatientlyAsync(path, cancellation);
            (_hasServed, _givenUp) = (true, 0);
            return answer;
        }
        catch (FetchException failure) when (!_hasServed || _givenUp >= MaxGivenUp)
        {
            throw new OperatorException($"Cannot read the ERS API at {_server}: {failure.Message}.", failure);
        }
    }

    public void Dispose() => _http.Dispose();

    private async Task<JsonObject> GetPatientlyAsync(string path, CancellationToken cancellation)
    {
        var (drops, throttles, trouble) = (0, 0, "");
        while (drops < MaxDrops && throttles < MaxThrottles)
        {
            await Task.Delay(NextWait(drops), _time, cancellation);
            try
            {
                using var response = await _http.GetAsync(path, cancellation);
                trouble = $"the server answered {(int)response.StatusCode}";
                switch (response.StatusCode)
                {
                    case HttpStatusCode.TooManyRequests or HttpStatusCode.ServiceUnavailable:
                        KeepQuiet(response.Headers.RetryAfter, ++throttles);
                        break;
                    case HttpStatusCode.BadGateway or HttpStatusCode.GatewayTimeout:
                        drops++;
                        break;
                    default:
                        return Read(response.StatusCode, await response.Content.ReadAsByteArrayAsync(cancellation));
                }
            }
            catch (HttpRequestException exception)
            {
                (trouble, drops) = (Passing(exception), drops + 1);
            }
            catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
            {
                (trouble, drops) = ($"no answer came within {Timeout.TotalSeconds} seconds", drops + 1);
            }
        }

        Interlocked.Increment(ref _givenUp);
        throw new FetchException($"{trouble}, after {drops + throttles} attempts");
    }

    private JsonObject Read(HttpStatusCode status, byte[] body) => (int)status switch
    {
        200 => ErsAnswer.Unwrap(body) ?? throw new FetchException("the answer is not an ERS object in JSON"),

        // Going on would lock the account.
        401 => throw new OperatorException($"{_server} refused the user name or password (401)."),
        403 => throw new FetchException(
            $"the server answered 403{ErsAnswer.Title(body)}. ERS must be on, and the account an ERS Admin or ERS Operator"),
        >= 300 and < 400 => throw new FetchException(
            $"the server answered with a redirect ({(int)status}), which is not followed. ERS is usually on port 9060"),
        _ => throw new FetchException($"the server answered {(int)status}{ErsAnswer.Title(body)}"),
    };

    /// <summary>Describes a trouble that may pass, and throws for one that will not.</summary>
    private string Passing(HttpRequestException exception) => exception switch
    {
        { InnerException: AuthenticationException cause } => throw new OperatorException(
            $"No trusted TLS connection to {_server}: {cause.Message.TrimEnd('.')}. Use the host name that its certificate "
            + "has, and give its certificate authority with --ca FILE."),
        { HttpRequestError: HttpRequestError.ConfigurationLimitExceeded } =>
            throw new FetchException($"the answer is larger than {MaxAnswerBytes >> 20} MB"),
        { HttpRequestError: HttpRequestError.ConnectionError or HttpRequestError.NameResolutionError } when !_hasServed =>
            throw new FetchException(exception.Message.TrimEnd('.')),
        _ => $"the connection failed ({exception.GetBaseException().Message.TrimEnd('.')})",
    };

    // The server's wish holds for every request, not only for the one that was turned away.
    private void KeepQuiet(RetryConditionHeaderValue? retryAfter, int throttles)
    {
        var now = _time.GetUtcNow();
        var asked = retryAfter?.Delta ?? retryAfter?.Date - now ?? TimeSpan.Zero;
        var until = now + Max(BackOff(throttles), asked < LongestRetryAfter ? asked : LongestRetryAfter);
        lock (_lock)
        {
            _quietUntil = until > _quietUntil ? until : _quietUntil;
        }
    }

    private TimeSpan NextWait(int drops)
    {
        lock (_lock)
        {
            return Max(_quietUntil - _time.GetUtcNow(), drops == 0 ? TimeSpan.Zero : BackOff(drops));
        }
    }

    private static TimeSpan BackOff(int failures) =>
        TimeSpan.FromTicks(Math.Min(FirstWait.Ticks << (failures - 1), LongestBackOff.Ticks));

    private static TimeSpan Max(TimeSpan a, TimeSpan b) => a > b ? a : b;
}

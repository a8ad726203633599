using System.Net;
using Limen.Access.Intake;
using Limen.Access.Vendors;
using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Core.Operations;
using Limen.Core.Sessions;
using Limen.Radius;
using Microsoft.Extensions.Logging;
using CoaResult = Limen.Core.Sessions.CoaResult;

namespace Limen.Access.Coa;

/// <summary>
/// Sends CoA (RFC 5176) to the address that the session's packets came from, and only while that is a configured device.
/// It leaves from the address that the device asked, since that is the one it trusts.
/// </summary>
public sealed class CoaSender(IConfigStore config, SessionTracker sessions, TimeProvider time, ILogger log)
    : ICoaSender, IStatusSource, IDisposable
{
    private const int Retries = 2;
    private const uint SessionContextNotFound = 503;

    /// <summary>Each request in flight holds a socket; more wait their turn.</summary>
    private const int MaxInFlight = 256;

    private readonly SemaphoreSlim _inFlight = new(MaxInFlight);
    private readonly CoaClient _client = new(time);
    private long _done;
    private long _failed;

    /// <summary>How long to wait for an answer before sending again.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>The addresses that this node listens on, to send from when the device asked another node.</summary>
    public IReadOnlyList<IPAddress> OwnAddresses { get; init; } = [];

    public async Task<CoaResult> SendAsync(Session session, CoaAction action)
    {
        var trail = new Trail();
        await _inFlight.WaitAsync();
        (RadiusPacket? Request, RadiusPacket? Answer) packets;
        try
        {
            packets = await ExchangeAsync(session, action, trail);
        }
        finally
        {
            _inFlight.Release();
        }

        var done = trail.Failure is null;
        var explanation = trail.Detail
            ?? (packets.Request?.Code == RadiusCode.CoaRequest ? "the device sent CoA-ACK" : "the device sent Disconnect-ACK");
        Interlocked.Increment(ref done ? ref _done : ref _failed);
        sessions.Record(trail.ToAttempt(session.Connection, new() { Outcome = done ? Outcome.CoaDone : Outcome.CoaFailed }) with
        {
            UserName = session.UserName,
            Request = packets.Request is { } request ? AttributeDecoder.WithoutSecrets(request.Attributes) : default,
            Reply = packets.Answer is { } answer ? AttributeDecoder.WithoutSecrets(answer.Attributes) : default,
        });
        log.CoaFinished(action, session.Connection.Station, session.Connection.Nas.DeviceName, explanation);
        return new(done, explanation);
    }

    public IEnumerable<Metric> Metrics() =>
    [
        new("limen_coa_total", "CoA and Disconnect requests.", MetricKind.Counter, _done, ("result", "done")),
        new("limen_coa_total", "CoA and Disconnect requests.", MetricKind.Counter, _failed, ("result", "failed")),
    ];

    public void Dispose() => _inFlight.Dispose();

    private async Task<(RadiusPacket?, RadiusPacket?)> ExchangeAsync(Session session, CoaAction action, Trail trail)
    {
        var nas = session.Connection.Nas;
        if (config.Current.Devices.Find(nas.Source) is not { } device)
        {
            trail.Fail(Step.CoaDeviceUnknown, $"{nas.Source} is no longer a configured device");
            return default;
        }

        var secret = Exchange.SecretOf(device);
        if (CoaRequest.Build(
            session, action, VendorProfile.All[device.Vendor], secret, time.GetUtcNow(), trail) is not { } request)
        {
            trail.Fail(Step.CoaRefused, "the device has sent nothing that would name this session to it");
            return default;
        }

        var target = new IPEndPoint(nas.Source, device.CoaPort ?? NetworkDevice.DefaultCoaPort(device.Vendor));
        trail.Add(Step.RequestSent);
        var result = await _client.SendAsync(request, secret, target, Timeout, Retries, SourceFor(nas));
        var isCoa = request.Code == RadiusCode.CoaRequest;
        switch (result.Outcome)
        {
            case CoaOutcome.Ack:
                trail.Add(Step.AnswerReceived);
                trail.Add(isCoa ? Step.CoaAck : Step.DisconnectAck);
                break;
            case CoaOutcome.Nak:
                trail.Add(Step.AnswerReceived);
                trail.Add(isCoa ? Step.CoaNak : Step.DisconnectNak);
                trail.Fail(Step.CoaRefused, $"the device refused, {DescribeCause(result.ErrorCause)}");
                if (result.ErrorCause == SessionContextNotFound)
                {
                    sessions.End(session, EndCause.UnknownToDevice);
                }

                break;
            case CoaOutcome.InvalidAnswer:
                trail.Fail(Step.CoaAnswerInvalid, $"{target}: {result.Problem}");
                break;
            default:
                trail.Add(Step.RequestTimedOut);
                trail.Fail(Step.CoaUnanswered, $"{target}: {result.Problem}");
                break;
        }

        return (request, result.Answer);
    }

    private IPAddress? SourceFor(Nas nas) => nas.Node is null || sessions.SharedAs is null || nas.Node == sessions.SharedAs
        ? nas.Destination
        : OwnAddresses.FirstOrDefault(address => address.AddressFamily == nas.Source.AddressFamily);

    private static string DescribeCause(uint? cause)
    {
        var names = RadiusDictionary.Find(VendorId.Standard, AttributeType.ErrorCause)!.ValueNames;
        return cause is { } number
            ? $"with Error-Cause {number} ({names.GetValueOrDefault(number, "unknown")})"
            : "giving no Error-Cause";
    }
}

using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Time.Testing;
using static Limen.Radius.Tests.Sample;

namespace Limen.Radius.Tests.Coa;

public sealed class CoaClientTests : IDisposable
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(5);

    private readonly FakeTimeProvider time = new();
    private readonly UdpClient device = new(new IPEndPoint(IPAddress.Loopback, 0));
    private readonly RadiusPacket request = Request(RadiusCode.CoaRequest);

    public static TheoryData<string, string> Faults => new()
    {
        { "garbage", "malformed" },
        { "code", "code 41" },
        { "identifier", "identifier" },
        { "secret", "shared secrets" },
        { "signature", "Message-Authenticator" },
    };

    private IPEndPoint DeviceEndPoint => (IPEndPoint)device.Client.LocalEndPoint!;

    public void Dispose() => device.Dispose();

    [Theory]
    [InlineData(RadiusCode.CoaRequest, RadiusCode.CoaAck, CoaOutcome.Ack, null)]
    [InlineData(RadiusCode.CoaRequest, RadiusCode.CoaNak, CoaOutcome.Nak, null)]
    [InlineData(RadiusCode.DisconnectRequest, RadiusCode.DisconnectAck, CoaOutcome.Ack, null)]
    [InlineData(RadiusCode.DisconnectRequest, RadiusCode.DisconnectNak, CoaOutcome.Nak, 503u)]
    public async Task A_verified_answer_is_the_outcome(RadiusCode asked, RadiusCode answered, CoaOutcome outcome, uint? cause)
    {
        var source = IPAddress.Parse("127.0.0.2");
        var sending = new CoaClient(time).SendAsync(Request(asked), Secret, DeviceEndPoint, Timeout, 0, source);
        var received = await ReceiveAsync();
        var answer = PacketBuilder.Reply(answered, Parse(received.Buffer), Secret);
        if (cause is not null)
        {
            answer.AddInteger(AttributeType.ErrorCause, cause.Value);
        }

        await device.SendAsync(answer.Build().Bytes, received.RemoteEndPoint);

        var result = await sending.WaitAsync(Deadline);
        Assert.Equal((outcome, cause, source), (result.Outcome, result.ErrorCause, received.RemoteEndPoint.Address));
    }

    [Fact]
    public async Task Retries_are_unchanged_and_from_the_same_port()
    {
        var sending = SendAsync(retries: 2);
        HashSet<IPEndPoint> senders = [];
        for (var attempt = 0; attempt < 3; attempt++)
        {
            var received = await ReceiveAsync();
            Assert.Equal(request.Bytes.ToArray(), received.Buffer);
            senders.Add(received.RemoteEndPoint);
            time.Advance(Timeout);
        }

        Assert.Equal(CoaOutcome.NoAnswer, (await sending).Outcome);
        Assert.Single(senders);
        Assert.Equal(0, device.Available);
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public async Task An_invalid_answer_is_reported_if_nothing_valid_comes(string fault, string problem)
    {
        var result = await AnswerEveryAttemptAsync(device, Faulty(fault));

        Assert.Equal(CoaOutcome.InvalidAnswer, result.Outcome);
        Assert.Contains(problem, result.Problem);
    }

    [Fact]
    public async Task Invalid_answers_do_not_end_the_wait()
    {
        var sending = SendAsync(retries: 0);
        var client = (await ReceiveAsync()).RemoteEndPoint;
        foreach (var row in Faults)
        {
            await device.SendAsync(Faulty((string)row[0]), client);
        }

        await device.SendAsync(Ack(), client);

        Assert.Equal(CoaOutcome.Ack, (await sending).Outcome);
    }

    [Fact]
    public async Task An_answer_from_another_address_is_not_heard()
    {
        using var other = new UdpClient(new IPEndPoint(IPAddress.Parse("127.0.0.2"), 0));

        Assert.Equal(CoaOutcome.NoAnswer, (await AnswerEveryAttemptAsync(other, Ack())).Outcome);
    }

    [Fact]
    public async Task A_closed_port_is_no_answer()
    {
        // Connected to itself, the device keeps its port but refuses everyone else with ICMP.
        device.Connect(DeviceEndPoint);

        var result = await new CoaClient(TimeProvider.System)
            .SendAsync(request, Secret, DeviceEndPoint, TimeSpan.FromMilliseconds(100), retries: 3);

        Assert.Equal((CoaOutcome.NoAnswer, "the device's CoA port is closed"), (result.Outcome, result.Problem));
    }

    [Fact]
    public async Task A_source_of_the_wrong_ip_version_is_a_result_and_not_an_exception()
    {
        var result = await new CoaClient(time).SendAsync(request, Secret, DeviceEndPoint, Timeout, 0, IPAddress.IPv6Loopback);

        Assert.Equal(CoaOutcome.NoAnswer, result.Outcome);
        Assert.Contains("could not be sent", result.Problem);
    }

    [Fact]
    public async Task Cancelling_ends_the_wait()
    {
        using var cancel = new CancellationTokenSource();
        var sending = new CoaClient(time).SendAsync(request, Secret, DeviceEndPoint, Timeout, 5, null, cancel.Token);
        await ReceiveAsync();
        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => sending.WaitAsync(Deadline));
    }

    private Task<CoaResult> SendAsync(int retries) =>
        new CoaClient(time).SendAsync(request, Secret, DeviceEndPoint, Timeout, retries).WaitAsync(Deadline);

    private Task<UdpReceiveResult> ReceiveAsync() => device.ReceiveAsync().WaitAsync(Deadline);

    private async Task<CoaResult> AnswerEveryAttemptAsync(UdpClient sender, ReadOnlyMemory<byte> answer)
    {
        const int Retries = 5;
        var sending = SendAsync(Retries);
        for (var attempt = 0; attempt <= Retries; attempt++)
        {
            await sender.SendAsync(answer, (await ReceiveAsync()).RemoteEndPoint);
            time.Advance(Timeout);
        }

        return await sending;
    }

    private ReadOnlyMemory<byte> Ack() => PacketBuilder.Reply(RadiusCode.CoaAck, request, Secret).Build().Bytes;

    private ReadOnlyMemory<byte> Faulty(string fault) => fault switch
    {
        "garbage" => new byte[3],
        "code" => PacketBuilder.Reply(RadiusCode.DisconnectAck, request, Secret).Build().Bytes,
        "identifier" => PacketBuilder.Reply(RadiusCode.CoaAck, Request(RadiusCode.CoaRequest, 2), Secret).Build().Bytes,
        "secret" => PacketBuilder.Reply(RadiusCode.CoaAck, request, OtherSecret).Build().Bytes,
        _ => WithWrongSignature(),
    };

    private byte[] WithWrongSignature()
    {
        var answer = Ack().ToArray();
        answer[^1] ^= 1;
        request.Authenticator.CopyTo(answer.AsSpan(4));
        Secret.HashAfter(answer, answer.AsSpan(4, 16));
        return answer;
    }
}

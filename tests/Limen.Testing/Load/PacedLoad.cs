using System.Diagnostics;
using System.Net;
using Limen.Radius;

namespace Limen.Testing;

/// <summary>
/// One run of open-loop load on a loopback server: the first request of each conversation leaves at a fixed rate, once, whether
/// or not the earlier ones were answered. A reply counts while its source port and Identifier have not been used again.
/// </summary>
public sealed class PacedLoad(IPEndPoint server, Workload workload, double rate)
{
    private const int Identifiers = 256;

    /// <summary>Requests that fall due within this time leave together.</summary>
    private static readonly TimeSpan Tick = TimeSpan.FromMicroseconds(200);

    private readonly List<double> _latencies = new(workload.Conversations.Length);
    private int _sent;

    /// <summary>The loopback address to send from.</summary>
    public IPAddress? Source { get; init; }

    public int SourcePorts { get; init; } = 32;

    /// <summary>Sends in bursts, and so cheaply that it can outrun a server on the same cores.</summary>
    public bool Floods { get; init; }

    /// <summary>How long to wait for replies after the last request.</summary>
    public TimeSpan Grace { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>
    /// The milliseconds of each granted request, counted from when it was due, so that a stalled client hides no delay.
    /// </summary>
    public Task<List<double>> RunAsync() => Task.Factory.StartNew(Run, TaskCreationOptions.LongRunning);

    private List<double> Run()
    {
        BatchSocket[] sockets = [.. Enumerable.Range(0, SourcePorts).Select(_ => new BatchSocket(server, Source))];
        try
        {
            var (poller, count) = (new BatchSocket.Poller(sockets), workload.Conversations.Length);
            if (Floods)
            {
                var longest = workload.Conversations.Max(requests => requests[0].Bytes.Length);
                Array.ForEach(sockets, socket => socket.SendInSegments(longest));
            }

            var answered = new bool[count];
            for (var clock = Stopwatch.StartNew(); _latencies.Count < count && clock.Elapsed - Grace < DueAt(count);)
            {
                for (var now = clock.Elapsed; _sent < count && DueAt(_sent) <= now; _sent++)
                {
                    sockets[_sent / Identifiers % SourcePorts].Queue(workload.Conversations[_sent][0].Bytes.Span);
                }

                Array.ForEach(sockets, socket => socket.Flush());
                if (Floods)
                {
                    // Waking for every reply, or to wait on so many sockets, would cost more than the sending.
                    Thread.Sleep(1);
                }

                poller.Wait(Floods ? TimeSpan.Zero : Tick);
                for (var port = 0; port < sockets.Length; port++)
                {
                    while (poller.IsReady(port) && sockets[port].Receive() is > 0 and var received)
                    {
                        for (var i = 0; i < received; i++)
                        {
                            Judge(port, sockets[port].Received(i), clock.Elapsed, answered);
                        }
                    }
                }
            }

            return _latencies;
        }
        finally
        {
            Array.ForEach(sockets, socket => socket.Dispose());
        }
    }

    private TimeSpan DueAt(int request) => TimeSpan.FromSeconds(request / rate);

    private void Judge(int port, ReadOnlySpan<byte> datagram, TimeSpan now, bool[] answered)
    {
        if (!RadiusPacket.TryParse(datagram, out var reply, out _) || (port * Identifiers) + reply.Identifier >= _sent)
        {
            return;
        }

        var number = _sent - 1 - ((_sent - 1 - (port * Identifiers) - reply.Identifier) % (SourcePorts * Identifiers));
        var request = workload.Conversations[number][0];
        if (!answered[number] && Workload.Grants(reply, request) && workload.IsSigned(reply, request))
        {
            answered[number] = true;
            _latencies.Add((now - DueAt(number)).TotalMilliseconds);
        }
    }
}

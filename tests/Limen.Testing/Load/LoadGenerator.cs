using System.Diagnostics;
using System.Net;
using Limen.Radius;

namespace Limen.Testing;

/// <summary>
/// One run of closed-loop load on a loopback server: it keeps a window of conversations in flight, from one thread, and
/// verifies every reply. Conversation <c>n</c> uses slot <c>n</c> modulo <see cref="Slots"/>, which fixes its source port
/// and Identifier.
/// </summary>
public sealed class LoadGenerator(RadiusPorts server, Workload workload, int window)
{
    private const int Identifiers = 256;
    private const int SourcePorts = 8;
    private const int Slots = SourcePorts * Identifiers;
    private const int MaxSends = 10;
    private const int RetransmitMilliseconds = 2000;
    private const int TickMilliseconds = 50;

    private readonly Slot[] _slots = new Slot[Slots];
    private readonly List<int> _completed = new(workload.Conversations.Length);
    private readonly LoadResult _result = new();
    private BatchSocket[] _sockets = [];
    private int _next;
    private int _inFlight;
    private long _now;

    /// <summary>The conversations of which every request was granted. Only its count may be read during the run.</summary>
    public IReadOnlyList<int> Completed => _completed;

    public Task<LoadResult> RunAsync(CancellationToken stop = default) =>
        Task.Factory.StartNew(() => Run(stop), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private LoadResult Run(CancellationToken stop)
    {
        IPEndPoint[] ports = [server.Authentication, server.Accounting];
        _sockets = [.. ports.SelectMany(port => Enumerable.Range(0, SourcePorts).Select(_ => new BatchSocket(port)))];
        try
        {
            var clock = Stopwatch.StartNew();
            var poller = new BatchSocket.Poller(_sockets);
            for (long nextTick = 0; _next < workload.Conversations.Length || _inFlight > 0;)
            {
                _now = clock.ElapsedMilliseconds;
                if (_now >= nextTick)
                {
                    Retransmit();
                    nextTick = _now + TickMilliseconds;
                }

                FillWindow();
                Array.ForEach(_sockets, socket => socket.Flush());

                // Replies that are already here still count after a stop.
                if (!Receive(poller) && stop.IsCancellationRequested)
                {
                    break;
                }
            }

            _result.Elapsed = clock.Elapsed;
            return _result;
        }
        finally
        {
            Array.ForEach(_sockets, socket => socket.Dispose());
        }
    }

    private void FillWindow()
    {
        for (; _inFlight < window && _next < workload.Conversations.Length && _slots[_next % Slots].Request is null; _next++)
        {
            _inFlight++;
            Begin(_next, step: 0);
        }
    }

    private void Begin(int conversation, int step)
    {
        ref var slot = ref _slots[conversation % Slots];
        slot = new() { Conversation = conversation, Step = step, Request = workload.Conversations[conversation][step] };
        Send(ref slot);
    }

    private void Send(ref Slot slot)
    {
        var firstSocket = slot.Request!.Code == RadiusCode.AccountingRequest ? SourcePorts : 0;
        _sockets[firstSocket + (slot.Conversation % Slots / Identifiers)].Queue(slot.Request.Bytes.Span);
        slot.Sends++;
        slot.SentAt = _now;
    }

    private void End(ref Slot slot)
    {
        slot.Request = null;
        _inFlight--;
    }

    private void Retransmit()
    {
        foreach (ref var slot in _slots.AsSpan())
        {
            if (slot.Request is null || _now - slot.SentAt < RetransmitMilliseconds)
            {
                continue;
            }

            if (slot.Sends < MaxSends)
            {
                _result.Retransmitted++;
                Send(ref slot);
            }
            else
            {
                // The run is void now, and a dead server would cost this wait for every conversation that is left.
                _result.Lost++;
                _next = workload.Conversations.Length;
                End(ref slot);
            }
        }
    }

    private bool Receive(BatchSocket.Poller poller)
    {
        var any = poller.Wait(TimeSpan.FromMilliseconds(TickMilliseconds));
        for (var s = 0; s < _sockets.Length; s++)
        {
            var count = poller.IsReady(s) ? _sockets[s].Receive() : 0;
            for (var i = 0; i < count; i++)
            {
                Judge(s % SourcePorts, _sockets[s].Received(i));
            }
        }

        return any;
    }

    private void Judge(int sourcePort, ReadOnlySpan<byte> datagram)
    {
        if (!RadiusPacket.TryParse(datagram, out var reply, out _))
        {
            _result.Stray++;
            return;
        }

        ref var slot = ref _slots[(sourcePort * Identifiers) + reply.Identifier];
        if (slot.Request is not { } request || !workload.IsSigned(reply, request))
        {
            _result.Stray++;
            return;
        }

        if (!Workload.Grants(reply, request))
        {
            _result.Refused++;
            End(ref slot);
            return;
        }

        _result.Granted++;
        if (slot.Step + 1 < workload.Conversations[slot.Conversation].Length)
        {
            Begin(slot.Conversation, slot.Step + 1);
            return;
        }

        _completed.Add(slot.Conversation);
        End(ref slot);
    }

    private struct Slot
    {
        public RadiusPacket? Request;
        public int Conversation;
        public int Step;
        public int Sends;
        public long SentAt;
    }
}

using System.Runtime.InteropServices;

namespace Limen.Radius;

/// <summary>Sends the replies made on other threads, in batches, so that those threads never wait for the network.</summary>
internal sealed class LateReplySender : IDisposable
{
    private readonly IDatagramTransport transport;
    private readonly ListenerCounters counters;
    private readonly Thread thread;
    private readonly object gate = new();
    private List<Outgoing> waiting = [];
    private bool closed;

    public LateReplySender(IDatagramTransport transport, ListenerCounters counters, string threadName)
    {
        this.transport = transport;
        this.counters = counters;
        thread = new Thread(Run) { Name = threadName, IsBackground = true };
        thread.Start();
    }

    public void Enqueue(in Outgoing reply)
    {
        lock (gate)
        {
            if (closed || waiting.Count >= ReplyCache.MaxInProgress)
            {
                counters.Add(ListenerCounter.SendFailures);
                return;
            }

            waiting.Add(reply);
            if (waiting.Count == 1)
            {
                Monitor.Pulse(gate);
            }
        }
    }

    /// <summary>Sends what is waiting, then ends the thread.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            closed = true;
            Monitor.Pulse(gate);
        }

        thread.Join();
    }

    private void Run()
    {
        List<Outgoing> sending = [];
        while (true)
        {
            lock (gate)
            {
                while (waiting.Count == 0)
                {
                    if (closed)
                    {
                        return;
                    }

                    Monitor.Wait(gate);
                }

                (sending, waiting) = (waiting, sending);
            }

            counters.Add(ListenerCounter.SendFailures, transport.Send(CollectionsMarshal.AsSpan(sending)));
            sending.Clear();
        }
    }
}

namespace Limen.Access.Eap;

/// <summary>Threads for TLS, so that a flood of handshakes holds up neither the receive threads nor the thread pool.</summary>
internal sealed class TlsWorkers : IDisposable
{
    /// <summary>About a second of handshakes for one core.</summary>
    public const int MaxQueued = 1024;

    /// <summary>By then the device has given up on the packet.</summary>
    public static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(5);

    // The framework's blocking queues spin before they sleep, which nine times a login is a twelfth of its CPU.
    private readonly Queue<Action> _queue = [];
    private bool _closed;

    public TlsWorkers()
    {
        for (var i = 0; i < Environment.ProcessorCount; i++)
        {
            new Thread(Work) { IsBackground = true, Name = "EAP TLS" }.Start();
        }
    }

    /// <summary>False if the queue is full. The work must not throw.</summary>
    public bool TryRun(Action work)
    {
        lock (_queue)
        {
            if (_closed || _queue.Count == MaxQueued)
            {
                return false;
            }

            _queue.Enqueue(work);
            Monitor.Pulse(_queue);
            return true;
        }
    }

    public void Dispose()
    {
        lock (_queue)
        {
            _closed = true;
            Monitor.PulseAll(_queue);
        }
    }

    private void Work()
    {
        while (Take() is { } work)
        {
            work();
        }
    }

    private Action? Take()
    {
        lock (_queue)
        {
            while (_queue.Count == 0 && !_closed)
            {
                Monitor.Wait(_queue);
            }

            return _queue.TryDequeue(out var work) ? work : null;
        }
    }
}

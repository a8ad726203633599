using System.Collections.Concurrent;

namespace Limen.Access.Eap;

/// <summary>Threads for TLS, so that a flood of handshakes holds up neither the receive threads nor the thread pool.</summary>
internal sealed class TlsWorkers : IDisposable
{
    /// <summary>About a second of handshakes for one core.</summary>
    public const int MaxQueued = 1024;

    /// <summary>By then the device has given up on the packet.</summary>
    public static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(5);

    private readonly BlockingCollection<Action> _queue = new(MaxQueued);

    public TlsWorkers()
    {
        for (var i = 0; i < Environment.ProcessorCount; i++)
        {
            new Thread(Work) { IsBackground = true, Name = "EAP TLS" }.Start();
        }
    }

    /// <summary>False if the queue is full. The work must not throw.</summary>
    public bool TryRun(Action work) => _queue.TryAdd(work);

    public void Dispose() => _queue.CompleteAdding();

    private void Work()
    {
        foreach (var work in _queue.GetConsumingEnumerable())
        {
            work();
        }
    }
}

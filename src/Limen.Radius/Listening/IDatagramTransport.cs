namespace Limen.Radius;

/// <summary>A datagram whose bytes last until the next receive, and how long it waited in the socket's buffer.</summary>
internal readonly record struct Incoming(ReadOnlyMemory<byte> Bytes, Route Route, TimeSpan Queued);

internal readonly record struct Outgoing(ReadOnlyMemory<byte> Bytes, Route Route);

/// <summary>Moves datagrams through a bound socket, which it does not own.</summary>
internal interface IDatagramTransport
{
    /// <summary>The datagrams that are there. It may wait for one, until the socket's timeout. For one thread.</summary>
    ReadOnlySpan<Incoming> Receive(bool wait);

    /// <summary>Sends from any thread, and returns how many datagrams the system refused.</summary>
    int Send(ReadOnlySpan<Outgoing> datagrams);

    /// <summary>Ends a waiting <see cref="Receive"/> early where the system can. Sending still works.</summary>
    void StopReceiving();
}

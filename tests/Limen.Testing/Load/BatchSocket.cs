using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Limen.Radius;

namespace Limen.Testing;

/// <summary>A UDP socket to one loopback port that moves many datagrams in each system call. Linux only.</summary>
internal sealed unsafe partial class BatchSocket : IDisposable
{
    private const int Batch = 64;
    private const int DontWait = 0x40;

    private readonly Socket _socket;
    private readonly Message* _outgoing = Allocate();
    private readonly Message* _incoming = Allocate();
    private int _queued;
    private int _segment;

    public BatchSocket(IPEndPoint server, IPAddress? source = null)
    {
        if (!IPAddress.IsLoopback(server.Address))
        {
            throw new ArgumentException($"Load goes to loopback addresses only, and {server.Address} is none.", nameof(server));
        }

        _socket = new(server.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { ReceiveBufferSize = 1 << 20 };
        _socket.Bind(new IPEndPoint(source ?? server.Address, 0));
        _socket.Connect(server);
    }

    /// <summary>
    /// From now on a batch crosses the network stack as one buffer, which the kernel cuts up at the receiving socket. That
    /// costs the sender far less. Each datagram is padded to this length, as RFC 2865 section 3 allows.
    /// </summary>
    public void SendInSegments(int length)
    {
        const int Udp = 17, Segment = 103;
        _socket.SetRawSocketOption(Udp, Segment, BitConverter.GetBytes(_segment = length));
    }

    public void Queue(ReadOnlySpan<byte> datagram)
    {
        var vector = _outgoing[_segment == 0 ? _queued : 0].Vector;
        datagram.CopyTo(new(vector->Start + (_queued * _segment), RadiusPacket.MaxLength));
        vector->Length = _segment == 0 ? datagram.Length : (_queued + 1) * _segment;
        if (++_queued == Batch)
        {
            Flush();
        }
    }

    /// <summary>What the kernel does not take is lost like any datagram, and is sent again in its time.</summary>
    public void Flush()
    {
        if (_queued > 0)
        {
            _ = SendMany((int)_socket.Handle, _outgoing, _segment == 0 ? _queued : 1, 0);
            _queued = 0;
        }
    }

    /// <summary>Reads what has arrived, and returns how many datagrams <see cref="Received"/> now holds.</summary>
    public int Receive() => Math.Max(0, ReceiveMany((int)_socket.Handle, _incoming, Batch, DontWait, 0));

    public ReadOnlySpan<byte> Received(int index) => new(_incoming[index].Vector->Start, _incoming[index].Length);

    public void Dispose()
    {
        _socket.Dispose();
        NativeMemory.Free(_outgoing);
        NativeMemory.Free(_incoming);
    }

    // One block: the messages, then a vector for each, then a buffer for each.
    private static Message* Allocate()
    {
        var bytesEach = sizeof(Message) + sizeof(Vector) + RadiusPacket.MaxLength;
        var messages = (Message*)NativeMemory.AllocZeroed(Batch, (nuint)bytesEach);
        var vectors = (Vector*)(messages + Batch);
        var buffers = (byte*)(vectors + Batch);
        for (var i = 0; i < Batch; i++)
        {
            vectors[i] = new() { Start = buffers + (i * RadiusPacket.MaxLength), Length = RadiusPacket.MaxLength };
            messages[i] = new() { Vector = vectors + i, VectorCount = 1, Length = 0 };
        }

        return messages;
    }

    [LibraryImport("libc", EntryPoint = "sendmmsg")]
    private static partial int SendMany(int socket, Message* messages, int count, int flags);

    [LibraryImport("libc", EntryPoint = "recvmmsg")]
    private static partial int ReceiveMany(int socket, Message* messages, int count, int flags, nint timeout);

    [LibraryImport("libc", EntryPoint = "ppoll")]
    private static partial int Poll(Span<Watch> watches, nint count, ReadOnlySpan<long> secondsAndNanoseconds, nint signals);

    /// <summary>Waits on several sockets at once.</summary>
    public sealed class Poller(BatchSocket[] sockets)
    {
        private const short Readable = 1;

        private readonly Watch[] _watches = [.. sockets.Select(socket => new Watch((int)socket._socket.Handle, Readable, 0))];

        /// <summary>Waits for a datagram, for less than a second.</summary>
        public bool Wait(TimeSpan time) => Poll(_watches, _watches.Length, [0, (long)time.TotalNanoseconds], 0) > 0;

        public bool IsReady(int index) => _watches[index].Happened != 0;
    }

    /// <summary><c>struct pollfd</c>.</summary>
    private readonly record struct Watch(int Socket, short Wanted, short Happened);

    /// <summary><c>struct iovec</c>.</summary>
    private struct Vector
    {
        public byte* Start;
        public nint Length;
    }

    /// <summary>The fields that we use of a 64-bit <c>struct mmsghdr</c>.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 64)]
    private struct Message
    {
        [FieldOffset(16)]
        public Vector* Vector;

        [FieldOffset(24)]
        public nint VectorCount;

        [FieldOffset(56)]
        public int Length;
    }
}

using System.Buffers;
using System.Buffers.Binary;
using System.ComponentModel;
using System.Diagnostics;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Limen.Radius;

/// <summary>Moves many datagrams in each system call, and sends each reply from the address that its request asked.</summary>
internal sealed unsafe class LinuxTransport : IDatagramTransport
{
    /// <summary>Enough to make the call's own cost small, and few enough that the first reply does not wait long.</summary>
    public const int BatchSize = 32;

    private const int IPv4NameLength = 16;
    private const int IPv6NameLength = 28;
    private const int ControlCapacity = 96;

    private readonly Socket socket;
    private readonly bool isIPv6;
    private readonly byte[] buffers = GC.AllocateArray<byte>(BatchSize * RadiusPacket.MaxLength, pinned: true);
    private readonly Libc.Message[] messages = GC.AllocateArray<Libc.Message>(BatchSize, pinned: true);
    private readonly Envelope[] envelopes = GC.AllocateArray<Envelope>(BatchSize, pinned: true);
    private readonly Incoming[] received = new Incoming[BatchSize];
    private long lastEmpty = Stopwatch.GetTimestamp();

    public LinuxTransport(Socket socket)
    {
        this.socket = socket;
        isIPv6 = socket.AddressFamily == AddressFamily.InterNetworkV6;
        var on = BitConverter.GetBytes(1);
        socket.SetRawSocketOption(Libc.LevelSocket, Libc.TimestampNanoseconds, on);
        var (level, packetInfo) = isIPv6 ? (Libc.LevelIPv6, Libc.IPv6ReceivePacketInfo) : (Libc.LevelIPv4, Libc.IPv4PacketInfo);
        socket.SetRawSocketOption(level, packetInfo, on);
        for (var i = 0; i < BatchSize; i++)
        {
            PrepareToReceive(i);
        }
    }

    public static bool IsSupported =>
        OperatingSystem.IsLinux() && RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.Arm64;

    public ReadOnlySpan<Incoming> Receive(bool wait)
    {
        var started = Stopwatch.GetTimestamp();
        var flags = wait ? Libc.WaitForOne : Libc.DontWait;
        var count = Libc.ReceiveMessages(socket.SafeHandle, Pinned(ref messages[0]), BatchSize, flags, null);
        if (count < 0)
        {
            var error = Marshal.GetLastPInvokeError();
            lastEmpty = error == Libc.WouldBlock ? started : lastEmpty;
            return error is Libc.WouldBlock or Libc.Interrupted ? [] : throw new Win32Exception(error);
        }

        // The kernel stamps by the wall clock, which can jump. No datagram is older than the last time the buffer was empty.
        var now = (DateTime.UtcNow - DateTime.UnixEpoch).Ticks;
        var longestWait = Stopwatch.GetElapsedTime(lastEmpty).Ticks;
        for (var i = 0; i < count; i++)
        {
            var (local, arrived) = ReadControl(messages[i]);
            var (remote, port) = ReadName(new ReadOnlySpan<byte>(messages[i].Name, IPv6NameLength));
            received[i] = new Incoming(
                buffers.AsMemory(i * RadiusPacket.MaxLength, messages[i].Length),
                new Route(remote, port, local),
                TimeSpan.FromTicks(Math.Clamp(now - (arrived ?? now), 0, longestWait)));
            PrepareToReceive(i);
        }

        lastEmpty = count < BatchSize ? started : lastEmpty;
        return received.AsSpan(0, count);
    }

    public int Send(ReadOnlySpan<Outgoing> datagrams)
    {
        var refused = 0;
        for (var start = 0; start < datagrams.Length; start += BatchSize)
        {
            refused += SendBatch(datagrams.Slice(start, Math.Min(BatchSize, datagrams.Length - start)));
        }

        return refused;
    }

    // On a socket with no peer this call reports ENOTCONN, but it wakes the receiver all the same.
    public void StopReceiving() => _ = Libc.Shutdown(socket.SafeHandle, Libc.ShutdownRead);

    private static T* Pinned<T>(ref T elementOfPinnedArray)
        where T : unmanaged => (T*)Unsafe.AsPointer(ref elementOfPinnedArray);

    private static Libc.Message Describe(Envelope* envelope, byte* data, int length)
    {
        envelope->Vector = new Libc.Vector { Start = data, Length = length };
        return new Libc.Message
        {
            Name = envelope->Name,
            NameLength = IPv6NameLength,
            Vectors = &envelope->Vector,
            VectorCount = 1,
            Control = envelope->Control,
            ControlLength = ControlCapacity,
        };
    }

    private static (RawAddress Local, long? ArrivedTicks) ReadControl(in Libc.Message message)
    {
        RawAddress local = default;
        long? arrived = null;
        for (long at = 0; at + sizeof(Libc.ControlHeader) <= message.ControlLength;)
        {
            var header = (Libc.ControlHeader*)(message.Control + at);
            var data = (byte*)(header + 1);
            switch (header->Level, header->Type)
            {
                case (Libc.LevelIPv4, Libc.IPv4PacketInfo):
                    local = RawAddress.Read(new ReadOnlySpan<byte>(data + 4, 4));
                    break;
                case (Libc.LevelIPv6, Libc.IPv6PacketInfo):
                    local = RawAddress.Read(new ReadOnlySpan<byte>(data, 16));
                    break;
                case (Libc.LevelSocket, Libc.TimestampNanoseconds):
                    arrived = (((long*)data)[0] * TimeSpan.TicksPerSecond) + (((long*)data)[1] / TimeSpan.NanosecondsPerTick);
                    break;
            }

            at += (header->Length + 7) & ~7;
        }

        return (local, arrived);
    }

    private void PrepareToReceive(int i) =>
        messages[i] = Describe(Pinned(ref envelopes[i]), Pinned(ref buffers[i * RadiusPacket.MaxLength]), RadiusPacket.MaxLength);

    // sockaddr_in is family, port, address. sockaddr_in6 is family, port, flow label, address, scope.
    private (RawAddress Address, ushort Port) ReadName(ReadOnlySpan<byte> name) =>
        (isIPv6 ? RawAddress.Read(name[8..24], MemoryMarshal.Read<uint>(name[24..])) : RawAddress.Read(name[4..8]),
            BinaryPrimitives.ReadUInt16BigEndian(name[2..]));

    // in_pktinfo is interface, local address, destination. in6_pktinfo is local address, interface. Interface 0 means any.
    private void WriteRoute(in Route route, ref Libc.Message message)
    {
        var name = new Span<byte>(message.Name, IPv6NameLength);
        MemoryMarshal.Write(name, isIPv6 ? Libc.FamilyIPv6 : Libc.FamilyIPv4);
        BinaryPrimitives.WriteUInt16BigEndian(name[2..], route.Port);
        route.Remote.Write(isIPv6 ? name[8..24] : name[4..8]);
        MemoryMarshal.Write(name[24..], route.Remote.Scope);
        message.NameLength = isIPv6 ? IPv6NameLength : IPv4NameLength;

        var header = (Libc.ControlHeader*)message.Control;
        var info = new Span<byte>(header + 1, isIPv6 ? 20 : 12);
        route.Local.Write(isIPv6 ? info[..16] : info[4..8]);
        header->Level = isIPv6 ? Libc.LevelIPv6 : Libc.LevelIPv4;
        header->Type = isIPv6 ? Libc.IPv6PacketInfo : Libc.IPv4PacketInfo;
        message.ControlLength = header->Length = sizeof(Libc.ControlHeader) + info.Length;
    }

    private int SendBatch(ReadOnlySpan<Outgoing> datagrams)
    {
        var batch = stackalloc Libc.Message[datagrams.Length];
        var batchEnvelopes = stackalloc Envelope[datagrams.Length];
        var data = ArrayPool<byte>.Shared.Rent(BatchSize * RadiusPacket.MaxLength);
        var refused = 0;
        fixed (byte* start = data)
        {
            for (int i = 0, used = 0; i < datagrams.Length; used += datagrams[i++].Bytes.Length)
            {
                datagrams[i].Bytes.Span.CopyTo(data.AsSpan(used));
                batch[i] = Describe(batchEnvelopes + i, start + used, datagrams[i].Bytes.Length);
                WriteRoute(datagrams[i].Route, ref batch[i]);
            }

            for (var next = 0; next < datagrams.Length;)
            {
                var sent = Libc.SendMessages(socket.SafeHandle, batch + next, datagrams.Length - next, 0);
                if (sent > 0)
                {
                    next += sent;
                }
                else if (Marshal.GetLastPInvokeError() != Libc.Interrupted)
                {
                    // The error belongs to the first datagram alone; the others deserve their turn.
                    refused++;
                    next++;
                }
            }
        }

        ArrayPool<byte>.Shared.Return(data);
        return refused;
    }

    /// <summary>What a message points to, apart from its data.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private struct Envelope
    {
        public Libc.Vector Vector;
        public fixed byte Control[ControlCapacity];
        public fixed byte Name[IPv6NameLength];
    }
}

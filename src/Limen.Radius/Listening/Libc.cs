using System.Runtime.InteropServices;

namespace Limen.Radius;

/// <summary>The socket calls and structures of 64-bit Linux that .NET does not expose.</summary>
internal static unsafe partial class Libc
{
    public const int Interrupted = 4;
    public const int WouldBlock = 11;
    public const int DontWait = 0x40;
    public const int WaitForOne = 0x10000;
    public const int ShutdownRead = 0;

    public const ushort FamilyIPv4 = 2;
    public const ushort FamilyIPv6 = 10;

    public const int LevelIPv4 = 0;
    public const int LevelSocket = 1;
    public const int LevelIPv6 = 41;

    public const int IPv4PacketInfo = 8;
    public const int TimestampNanoseconds = 35;
    public const int IPv6ReceivePacketInfo = 49;
    public const int IPv6PacketInfo = 50;

    [LibraryImport("libc", EntryPoint = "recvmmsg", SetLastError = true)]
    public static partial int ReceiveMessages(SafeHandle socket, Message* messages, int count, int flags, void* timeout);

    [LibraryImport("libc", EntryPoint = "sendmmsg", SetLastError = true)]
    public static partial int SendMessages(SafeHandle socket, Message* messages, int count, int flags);

    [LibraryImport("libc", EntryPoint = "shutdown")]
    public static partial int Shutdown(SafeHandle socket, int how);

    /// <summary>struct mmsghdr.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 64)]
    public struct Message
    {
        [FieldOffset(0)] public byte* Name;
        [FieldOffset(8)] public int NameLength;
        [FieldOffset(16)] public Vector* Vectors;
        [FieldOffset(24)] public long VectorCount;
        [FieldOffset(32)] public byte* Control;
        [FieldOffset(40)] public long ControlLength;
        [FieldOffset(56)] public int Length;
    }

    /// <summary>struct iovec.</summary>
    public struct Vector
    {
        public byte* Start;
        public long Length;
    }

    /// <summary>struct cmsghdr. Its data follows it, and the next one starts at a multiple of 8.</summary>
    public struct ControlHeader
    {
        public long Length;
        public int Level;
        public int Type;
    }
}

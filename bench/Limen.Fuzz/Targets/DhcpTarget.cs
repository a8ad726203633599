using Limen.Access.Probes;
using Limen.Core.Profiling;

namespace Limen.Fuzz.Targets;

/// <summary>The input is a datagram. Its end is then used as the value of an option as well.</summary>
internal sealed class DhcpTarget : ITarget
{
    private const int HardwareAddress = 28, ServerName = 44, File = 108, Options = 240;

    private static readonly byte[] Discover =
        [1, 1, 6, .. new byte[25], 2, 0, 0x5E, 0x10, 0, 1, .. new byte[202], 99, 130, 83, 99, 53, 1, 1];

    public IEnumerable<byte[]> Seeds
    {
        get
        {
            byte[] overloaded = [.. Discover, 52, 1, 3, 12, 2, .. "pr"u8, 255];
            Utf8("\f\u0003int").CopyTo(overloaded, File);
            Utf8("\f\u0002er").CopyTo(overloaded, ServerName);
            return
            [
                overloaded,
                [.. Discover, 55, 3, 1, 3, 6, 60, 8, .. "MSFT 5.0"u8, 61, 2, 1, 2, 0, 161, 5, .. "https"u8, 255],
                [.. Discover, 77, 3, 2, .. "ab"u8, 81, 7, 4, 0, 0, 2, .. "pc"u8, 0, 255],
            ];
        }
    }

    public void Run(byte[] input)
    {
        if (DhcpMessage.Parse(input) is not { } message)
        {
            return;
        }

        Require(message.Mac.IsOneDevice && $"{message.Mac.Value:X12}" == Convert.ToHexString(input, HardwareAddress, 6));
        var names = message.Clues().Select(clue => clue.Name).ToList();
        Require(names.All(ClueNames.All.Contains) && names.Distinct().Count() == names.Count);

        // However an option is cut into parts it means the same, and with its last part cut short it means nothing (RFC 3396).
        if (input[Options..] is [_, _, _, var code, > 0 and var size, _, ..] && ClueDecoder.IsDhcpClue(code))
        {
            var value = input[(Options + 5)..];
            byte[] parts = [.. Discover, .. value.Chunk(size).SelectMany(part => (byte[])[code, (byte)part.Length, .. part])];
            Require(DhcpMessage.Parse(parts)!.Clues().SequenceEqual(ClueDecoder.Dhcp(code, value) is { } clue ? [clue] : []));
            Require(DhcpMessage.Parse(parts.AsMemory(..^1))!.Clues().Count == 0);
        }
    }
}

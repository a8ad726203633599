using Limen.Access.Probes;
using Limen.Core.Profiling;

namespace Limen.Access.Tests.Probes;

public class DhcpMessageTests
{
    private const int ServerName = 44, File = 108;

    private static readonly byte[] Discover = [53, 1, 1];

    [Theory]
    [InlineData(0, 2)]
    [InlineData(1, 6)]
    [InlineData(2, 16)]
    [InlineData(236, 0)]
    [InlineData(242, 2)]
    [InlineData(242, 7)]
    [InlineData(242, 10)]
    public void Only_the_requests_of_Ethernet_clients_are_read(int offset, byte value)
    {
        var bytes = Message(Discover);
        Assert.Equal("02:00:5E:10:00:01", $"{DhcpMessage.Parse(bytes)!.Mac}");
        bytes[offset] = value;
        Assert.Null(DhcpMessage.Parse(bytes));
    }

    [Theory]
    [InlineData(0, "a")]
    [InlineData(1, "af")]
    [InlineData(2, "as")]
    [InlineData(3, "afs")]
    public void A_long_option_continues_in_the_overloaded_fields(byte overload, string name)
    {
        var bytes = Message([.. Discover, 52, 1, overload, 12, 1, (byte)'a', 255, 12, 1, (byte)'z']);
        "\f\u0001f"u8.CopyTo(bytes.AsSpan(File));
        "\f\u0001s"u8.CopyTo(bytes.AsSpan(ServerName));
        Assert.Equal([new(ClueNames.HostName, name)], DhcpMessage.Parse(bytes)!.Clues());
    }

    [Fact]
    public void A_broken_option_goes_with_its_earlier_parts_and_the_rest_stays() => Assert.Equal(
        [new(ClueNames.HostName, "a")],
        DhcpMessage.Parse(Message([.. Discover, 55, 1, 3, 81, 1, 0, 12, 1, (byte)'a', 55, 9, 6]))!.Clues());

    [Fact]
    public void However_an_option_is_split_and_padded_it_reads_the_same()
    {
        var random = new Random(2);
        for (var round = 0; round < 1000; round++)
        {
            var list = new byte[random.Next(1, 400)];
            random.NextBytes(list);
            var parts = list.Chunk(random.Next(1, 256))
                .SelectMany(part => (byte[])[55, (byte)part.Length, .. part, .. new byte[random.Next(3)], 50, 1, 255]);
            var clue = Assert.Single(DhcpMessage.Parse(Message([.. parts, .. Discover]))!.Clues());
            Assert.Equal(new(ClueNames.DhcpRequestList, string.Join(',', list)), clue);
        }
    }

    [Fact]
    public void No_damage_makes_it_throw_or_invent_a_kind_of_clue()
    {
        var (random, read) = (new Random(3), 0);
        var whole = Message([.. Discover, 52, 1, 3, 81, 6, 4, 0, 0, 2, 97, 98, 77, 2, 1, 97, 61, 1, 1, 55, 2, 1, 3, 255]);
        for (var round = 0; round < 20_000; round++)
        {
            var bytes = whole[..(round % 4 == 0 ? random.Next(whole.Length) : whole.Length)];
            for (var left = bytes.Length == 0 ? 0 : random.Next(6); left > 0; left--)
            {
                bytes[^random.Next(1, Math.Min(bytes.Length, left % 2 == 0 ? 300 : 24) + 1)] = (byte)random.Next(256);
            }

            var clues = DhcpMessage.Parse(bytes)?.Clues() ?? [];
            Assert.All(clues, clue => Assert.Contains(clue.Name, ClueNames.All));
            read += clues.Count;
        }

        Assert.True(read > 10_000);
    }

    private static byte[] Message(byte[] options) =>
        [1, 1, 6, .. new byte[25], 2, 0, 0x5E, 0x10, 0, 1, .. new byte[202], 99, 130, 83, 99, .. options];
}

using System.Net;
using Limen.Core.Configuration;
using Limen.Core.Devices;

namespace Limen.Core.Tests.Devices;

public class DeviceTests
{
    [Theory]
    [InlineData("192.0.2.7", "host")]
    [InlineData("192.0.2.8", "floor")]
    [InlineData("192.0.3.1", null)]
    [InlineData("2001:db8::1", "six")]
    [InlineData("2001:db9::1", "any-six")]
    public void The_longest_prefix_wins(string source, string? expected)
    {
        var config = ConfigSnapshot.Of(
            [Device("floor", "192.0.2.99/24"), Device("host", "192.0.2.7"), Device("six", "2001:db8::/32"),
                Device("any-six", "::/0")]);
        Assert.Equal(expected, config.Devices.Find(IPAddress.Parse(source))?.Name);
    }

    [Theory]
    [InlineData("10.1")]
    [InlineData("167772161")]
    [InlineData("192.0.2.256")]
    [InlineData("192.0.2.1/33")]
    [InlineData("192.0.2.1/")]
    [InlineData("[::1]:80")]
    [InlineData("switch1")]
    public void Near_misses_are_not_addresses(string text) => Assert.False(Addresses.TryParseNetwork(text, out _));

    [Fact]
    public void Leading_zeros_are_decimal() =>
        Assert.Equal("10.0.0.10/32", Device("d", "010.000.000.010").Networks[0].ToString());

    [Fact]
    public void Any_range_survives_being_written_and_read()
    {
        var random = new Random(1);
        for (var i = 0; i < 2000; i++)
        {
            var bytes = new byte[i % 2 == 0 ? 4 : 16];
            random.NextBytes(bytes);
            var network = new IPNetwork(new(bytes), random.Next((8 * bytes.Length) + 1));
            Assert.Equal(network, Device("d", Addresses.Format(network)).Networks[0]);
        }
    }

    internal static NetworkDevice Device(string name, string address)
    {
        Assert.True(Addresses.TryParseNetwork(address, out var network));
        return new() { Id = Guid.NewGuid(), Name = name, Networks = [network], SharedSecret = new("secret") };
    }
}

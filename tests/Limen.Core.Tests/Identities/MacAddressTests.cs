using Limen.Core.Identities;

namespace Limen.Core.Tests.Identities;

public class MacAddressTests
{
    [Theory]
    [InlineData("001122aabbcc")]
    [InlineData("00-11-22-AA-BB-CC")]
    [InlineData("00:11:22:aa:bb:cc")]
    [InlineData("0011.22aa.bbcc")]
    [InlineData("0011-22aa-bbcc")]
    [InlineData("001122-aabbcc")]
    [InlineData(" 00 11 22 AA BB CC ")]
    [InlineData("0:11:22:aa:bb:cc")]
    public void Every_spelling_is_one_address(string text) =>
        Assert.Equal("00:11:22:AA:BB:CC", MacAddress.Parse(text).ToString());

    [Theory]
    [InlineData("")]
    [InlineData("192.168.100.200")]
    [InlineData("1.12E+11")]
    [InlineData("1122aabbcc")]
    [InlineData("00:11:22:aa:bb")]
    [InlineData("00:11:22:aa:bb:cc:dd")]
    [InlineData("00:11-22:aa:bb:cc")]
    [InlineData("00:11:22:aa:bb:cg")]
    [InlineData("00:11:22:aa::cc")]
    [InlineData("00-11-22-AA-BB-CC:ssid")]
    public void Other_text_is_not(string text) => Assert.Null(MacAddress.ParseOrNull(text));

    [Fact]
    public void What_is_read_from_mutated_text_has_that_texts_digits()
    {
        var random = new Random(1);
        var accepted = 0;
        for (var i = 0; i < 20_000; i++)
        {
            var text = new MacAddress((ulong)random.NextInt64(1L << 48)).ToString('-').ToCharArray();
            text[random.Next(text.Length)] = "09afAFgG:-. \0é"[random.Next(14)];
            if (MacAddress.TryParse(text, out var mac))
            {
                accepted++;
                Assert.Equal(new string(text), mac.ToString('-'), ignoreCase: true);
            }
        }

        Assert.InRange(accepted, 1000, 19_000);
    }
}

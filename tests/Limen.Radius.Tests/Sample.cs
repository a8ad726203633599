namespace Limen.Radius.Tests;

internal static class Sample
{
    /// <summary>The secret of the examples in RFC 2865 and RFC 5997.</summary>
    public const string SecretText = "xyzzy5461";

    public static readonly SharedSecret Secret = new(SecretText);
    public static readonly SharedSecret OtherSecret = new("another secret");
    public static readonly TimeSpan Deadline = TimeSpan.FromSeconds(60);

    public static RadiusPacket Parse(string hex) => Parse(Convert.FromHexString(hex));

    public static RadiusPacket Parse(byte[] datagram)
    {
        Assert.True(RadiusPacket.TryParse(datagram, out var packet, out var error), error?.Reason);
        return packet;
    }

    public static RadiusPacket Request(RadiusCode code = RadiusCode.AccessRequest, byte identifier = 1)
    {
        var request = PacketBuilder.Request(code, identifier, Secret);
        request.AddText(AttributeType.UserName, "user1");
        return request.Build();
    }

    public static RadiusPacket Accept(RadiusPacket request) =>
        PacketBuilder.Reply(RadiusCode.AccessAccept, request, Secret).Build();

    public static List<string> Describe(AttributeList attributes)
    {
        List<string> lines = [];
        foreach (var attribute in attributes)
        {
            var (name, value) = RadiusDictionary.Describe(attribute);
            lines.Add($"{name}={value}");
        }

        return lines;
    }

    public static byte[] Bytes(this Random random, int length)
    {
        var bytes = new byte[length];
        random.NextBytes(bytes);
        return bytes;
    }
}

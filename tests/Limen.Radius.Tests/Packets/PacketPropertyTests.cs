using static Limen.Radius.Tests.Sample;

namespace Limen.Radius.Tests.Packets;

public sealed class PacketPropertyTests
{
    private static readonly RadiusCode[] RequestCodes =
        [RadiusCode.AccessRequest, RadiusCode.AccountingRequest, RadiusCode.CoaRequest, RadiusCode.DisconnectRequest];

    [Fact]
    public void What_is_built_is_read_back()
    {
        var random = new Random(1);
        for (var round = 0; round < 1000; round++)
        {
            var (built, written) = RandomRequest(random);
            var packet = Parse(built.Bytes.ToArray());
            List<(uint, byte, string)> read = [];
            foreach (var attribute in packet.Attributes)
            {
                read.Add((attribute.Vendor, attribute.Type, Convert.ToHexString(attribute.Value)));
            }

            Assert.Equal(written, read.Skip(1));
            Assert.Equal(MessageAuthenticatorStatus.Valid, packet.VerifyMessageAuthenticator(Secret));
            Assert.Equal(packet.Code != RadiusCode.AccessRequest, packet.VerifyRequestAuthenticator(Secret));
        }
    }

    [Fact]
    public void Hidden_and_split_values_round_trip()
    {
        var random = new Random(2);
        for (var length = 0; length <= HiddenValue.MaxPasswordLength; length++)
        {
            var password = random.GetItems("abcxyz019"u8, length);
            var (key, eap) = (random.Bytes(length), random.Bytes(length * 23));
            var builder = PacketBuilder.Request(RadiusCode.AccessRequest, 1, Secret);
            builder.AddUserPassword(password);
            builder.AddTunnelPassword(1, key);
            builder.AddEapMessage(eap);
            var packet = builder.Build();

            Assert.Equal(password, packet.RevealUserPassword(Secret));
            Assert.Equal(eap, packet.Attributes.JoinEapMessage());
            var hidden = packet.Attributes.GetBytes(AttributeType.TunnelPassword)[1..];
            Assert.Equal(key, HiddenValue.RevealSalted(hidden, Secret, packet.Authenticator));
        }
    }

    [Fact]
    public void A_mutated_packet_never_throws_and_never_verifies()
    {
        var random = new Random(3);
        var parsed = 0;
        for (var round = 0; round < 5000; round++)
        {
            var original = RandomRequest(random).Packet.Bytes.ToArray();
            var mutated = original[..(random.Next(10) == 0 ? random.Next(1, original.Length) : original.Length)];
            mutated[random.Next(mutated.Length)] ^= (byte)random.Next(1, 256);
            if (RadiusPacket.TryParse(mutated, out var packet, out _))
            {
                parsed++;
                ReadEverything(packet.Attributes);
                packet.RevealUserPassword(Secret);
                Assert.False(packet.VerifyChapPassword("password"u8));
                Assert.False(packet.VerifyRequestAuthenticator(Secret));
                Assert.False(packet.Code.HasRandomAuthenticator()
                    && packet.VerifyMessageAuthenticator(Secret) == MessageAuthenticatorStatus.Valid);
            }
        }

        Assert.InRange(parsed, 2500, 4900);
    }

    [Fact]
    public void Random_bytes_are_never_read_beyond_their_end()
    {
        var random = new Random(4);
        for (var round = 0; round < 20_000; round++)
        {
            // Small numbers make plausible lengths, and 26 and 79 lead into the vendor and EAP code.
            var bytes = random.GetItems<byte>([0, 0, 1, 2, 3, 4, 6, 8, 9, 12, 26, 26, 79, 255], random.Next(64));
            Assert.Equal(RadiusPacket.TryParse(bytes, out _, out var error), error is null);
            Assert.InRange(ReadEverything(new AttributeList(bytes)), 0, bytes.Length);
        }
    }

    private static int ReadEverything(AttributeList attributes)
    {
        var length = 0;
        attributes.JoinEapMessage();
        foreach (var attribute in attributes)
        {
            _ = (attribute.AsText(), attribute.AsAddress(), attribute.AsTaggedInteger(), attribute.AsTaggedText());
            RadiusDictionary.Describe(attribute);
            HiddenValue.RevealSalted(attribute.Value, Secret, new byte[16]);
            length += attribute.Encoded.Length;
        }

        return length;
    }

    private static (RadiusPacket Packet, List<(uint, byte, string)> Written) RandomRequest(Random random)
    {
        var code = RequestCodes[random.Next(RequestCodes.Length)];
        var builder = PacketBuilder.Request(code, (byte)random.Next(256), Secret, messageAuthenticator: true);
        List<(uint, byte, string)> written = [];
        for (var count = random.Next(12); count > 0; count--)
        {
            var (vendor, type) = (random.Next(2) == 0 ? VendorId.Standard : VendorId.Cisco, (byte)random.Next(256));
            var value = random.Bytes(random.Next(random.Next(2) == 0 ? 20 : 248));
            if (type is not (AttributeType.MessageAuthenticator or AttributeType.VendorSpecific))
            {
                builder.Add(vendor, type, value);
                written.Add((vendor, type, Convert.ToHexString(value)));
            }
        }

        return (builder.Build(), written);
    }
}

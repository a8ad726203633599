using static Limen.Radius.Tests.Sample;

namespace Limen.Radius.Tests.Packets;

public sealed class ParsingTests
{
    private const string Zeros = "00000000000000000000000000000000";

    [Theory]
    [InlineData("", PacketErrorKind.Header, "shorter than 20")]
    [InlineData("63010014" + Zeros, PacketErrorKind.Header, "Code")]
    [InlineData("01010013" + Zeros, PacketErrorKind.Header, "outside")]
    [InlineData("01011001" + Zeros, PacketErrorKind.Header, "outside")]
    [InlineData("01010015" + Zeros, PacketErrorKind.Header, "shorter than its Length")]
    [InlineData("01010015" + Zeros + "01", PacketErrorKind.Attribute, "past the end")]
    [InlineData("01010016" + Zeros + "0100", PacketErrorKind.Attribute, "below 2")]
    [InlineData("01010016" + Zeros + "0101", PacketErrorKind.Attribute, "below 2")]
    [InlineData("01010017" + Zeros + "01046161", PacketErrorKind.Attribute, "past the end")]
    public void A_malformed_datagram_names_its_fault(string hex, PacketErrorKind kind, string reason)
    {
        Assert.False(RadiusPacket.TryParse(Convert.FromHexString(hex), out _, out var error));
        Assert.Equal(kind, error.Kind);
        Assert.Contains(reason, error.Reason);
    }

    [Fact]
    public void Bytes_beyond_the_length_are_ignored() =>
        Assert.Equal(["User-Name=a"], Describe(Parse("01010017" + Zeros + "010361" + "ff00ff").Attributes));

    [Theory]
    [InlineData("1a0c00000009010361020362", "cisco-av-pair=a cisco-nas-port=b")]
    [InlineData("1a0c00000009010361020462" + "010363", "Vendor-Specific=0x00000009010361020462 User-Name=c")]
    [InlineData("1a0600000009", "Vendor-Specific=0x00000009")]
    [InlineData("1a0900000000010361", "Vendor-Specific=0x00000000010361")]
    [InlineData("1a0900000063010361" + "f00300", "Vendor-99-Attribute-1=0x61 Attribute-240=0x00")]
    [InlineData("010361" + "0109", "User-Name=a")]
    public void A_bare_run_opens_only_well_formed_vendor_attributes(string hex, string expected) =>
        Assert.Equal(expected, string.Join(' ', Describe(new AttributeList(Convert.FromHexString(hex)))));

    [Fact]
    public void Getters_give_null_for_a_wrong_size_and_keep_vendors_apart()
    {
        var attributes = new AttributeList(Convert.FromHexString("050301" + "040301" + "1a0900000009010361"));

        Assert.Null(attributes.GetInteger(AttributeType.NasPort));
        Assert.Null(attributes.GetAddress(AttributeType.NasIpAddress));
        Assert.Null(attributes.GetText(AttributeType.UserName));
        Assert.Equal("a", attributes.GetText(VendorId.Cisco, CiscoType.AvPair));
    }

    [Theory]
    [InlineData("4f03014f0302", "0102")]
    [InlineData("4f02", "")]
    [InlineData("4f0301" + "010361" + "4f0302", null)]
    [InlineData("010361", null)]
    public void Eap_parts_join_only_when_consecutive(string hex, string? expected) =>
        Assert.Equal(
            expected is null ? null : Convert.FromHexString(expected),
            new AttributeList(Convert.FromHexString(hex)).JoinEapMessage());

    [Theory]
    [InlineData(true, 16)]
    [InlineData(false, 15)]
    [InlineData(false, 0)]
    public void A_repeated_or_misshapen_message_authenticator_is_invalid(bool alsoSigned, int length)
    {
        var request = PacketBuilder.Request(RadiusCode.AccessRequest, 1, Secret, alsoSigned);
        request.Add(AttributeType.MessageAuthenticator, new byte[length]);

        Assert.Equal(MessageAuthenticatorStatus.Invalid, request.Build().VerifyMessageAuthenticator(Secret));
    }

    [Theory]
    [InlineData(15)]
    [InlineData(144)]
    public void A_hidden_password_of_a_forbidden_length_is_not_revealed(int length)
    {
        var request = PacketBuilder.Request(RadiusCode.AccessRequest, 1, Secret);
        request.Add(AttributeType.UserPassword, new byte[length]);

        Assert.Null(request.Build().RevealUserPassword(Secret));
    }
}

using static Limen.Radius.Tests.Sample;

namespace Limen.Radius.Tests.Packets;

public sealed class BuildingTests
{
    [Theory]
    [InlineData(RadiusCode.AccessRequest, RadiusCode.AccessAccept, true)]
    [InlineData(RadiusCode.AccessRequest, RadiusCode.AccessReject, true)]
    [InlineData(RadiusCode.AccessRequest, RadiusCode.AccessChallenge, true)]
    [InlineData(RadiusCode.StatusServer, RadiusCode.AccountingResponse, true)]
    [InlineData(RadiusCode.CoaRequest, RadiusCode.CoaAck, true)]
    [InlineData(RadiusCode.AccountingRequest, RadiusCode.AccountingResponse, false)]
    public void A_reply_is_signed_first_and_echoes_proxy_state_in_order(RadiusCode asked, RadiusCode answered, bool isSigned)
    {
        var builder = PacketBuilder.Request(asked, 7, Secret);
        builder.AddText(AttributeType.ProxyState, "second");
        builder.AddText(AttributeType.UserName, "user1");
        builder.AddText(AttributeType.ProxyState, "first");
        var request = builder.Build();

        var reply = PacketBuilder.Reply(answered, request, Secret).Build();

        Assert.True(reply.VerifyResponseAuthenticator(Secret, request));
        var expected = isSigned ? MessageAuthenticatorStatus.Valid : MessageAuthenticatorStatus.Absent;
        Assert.Equal(expected, reply.VerifyMessageAuthenticator(Secret, request));
        Assert.Equal(["Proxy-State=second", "Proxy-State=first"], Describe(reply.Attributes).Skip(isSigned ? 1 : 0));
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(1, false)]
    public void A_packet_holds_4096_bytes_and_no_more(int excess, bool fits)
    {
        var reply = PacketBuilder.Reply(RadiusCode.AccessAccept, Request(), Secret);
        while (reply.Remaining > 250)
        {
            reply.Add(AttributeType.Class, new byte[200]);
        }

        reply.Add(AttributeType.Class, new byte[reply.Remaining - 2 + excess]);

        Assert.Equal(fits, reply.TryBuild(out var packet));
        Assert.Equal(fits ? 4096 : null, packet?.Bytes.Length);
        Assert.Equal(fits ? null : "the packet would be longer than 4096 bytes", reply.Error);
    }

    [Fact]
    public void Proxy_state_that_fills_the_request_fails_the_reply_without_throwing()
    {
        var request = PacketBuilder.Request(RadiusCode.AccessRequest, 1, Secret, messageAuthenticator: false);
        while (request.Remaining > 0)
        {
            request.Add(AttributeType.ProxyState, new byte[Math.Min(253, request.Remaining - 2)]);
        }

        Assert.False(PacketBuilder.Reply(RadiusCode.AccessReject, request.Build(), Secret).TryBuild(out _));
    }

    [Fact]
    public void A_long_value_is_refused_by_name_and_never_cut_short()
    {
        var writer = new AttributeWriter();
        writer.AddText(VendorId.Cisco, CiscoType.AvPair, new string('a', 247));
        Assert.Null(writer.Error);

        writer.AddText(VendorId.Cisco, CiscoType.AvPair, new string('é', 124));
        Assert.Equal("the value of cisco-av-pair has 248 bytes, and at most 247 fit", writer.Error);
    }

    [Fact]
    public void Encoded_attributes_are_appended_only_if_well_formed()
    {
        var writer = new AttributeWriter();
        writer.AddEncoded([1, 3, (byte)'a']);
        writer.AddEncoded([1, 9, (byte)'b']);

        Assert.Equal("010361", Convert.ToHexString(writer.Written));
        Assert.NotNull(writer.Error);
    }

    [Theory]
    [InlineData(0, "10", "51043130")]
    [InlineData(1, "10", "5105013130")]
    [InlineData(0, "\t1", "5105000931")]
    public void Tagged_text_round_trips(byte tag, string text, string hex)
    {
        var writer = new AttributeWriter();
        writer.AddTaggedText(AttributeType.TunnelPrivateGroupId, tag, text);

        Assert.Equal(hex, Convert.ToHexString(writer.Written));
        Assert.True(new AttributeList(writer.Written).TryGet(AttributeType.TunnelPrivateGroupId, out var read));
        Assert.Equal((tag, text), (read.Tag, read.AsTaggedText()));
    }

    [Fact]
    public void Salts_differ_within_a_packet_and_have_their_top_bit_set()
    {
        var reply = PacketBuilder.Reply(RadiusCode.AccessAccept, Request(), Secret);
        reply.AddMppeKeys(new byte[32], new byte[32]);
        var attributes = reply.Build().Attributes;
        var first = attributes.GetBytes(VendorId.Microsoft, MicrosoftType.MppeRecvKey)[..2];
        var second = attributes.GetBytes(VendorId.Microsoft, MicrosoftType.MppeSendKey)[..2];

        Assert.False(first.SequenceEqual(second));
        Assert.Equal(0x80, first[0] & second[0] & 0x80);
    }
}

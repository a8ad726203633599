using System.Net;
using System.Security.Cryptography;
using static Limen.Radius.Tests.Sample;

namespace Limen.Radius.Tests.Packets;

public sealed class RfcExampleTests
{
    private static readonly RadiusPacket AccessRequest = Parse(
        "010000380f403f9473978057bd83d5cb98f4227a01066e656d6f02120dbe708d93d413ce3196e43f782a0aee0406c0a80110050600000003");

    [Fact]
    public void Rfc2865_section_7_1_request()
    {
        Assert.Equal(RadiusCode.AccessRequest, AccessRequest.Code);
        Assert.Equal("nemo", AccessRequest.Attributes.GetText(AttributeType.UserName));
        Assert.Equal(IPAddress.Parse("192.168.1.16"), AccessRequest.Attributes.GetAddress(AttributeType.NasIpAddress));
        Assert.Equal(3u, AccessRequest.Attributes.GetInteger(AttributeType.NasPort));
        Assert.Equal("arctangent"u8.ToArray(), AccessRequest.RevealUserPassword(Secret));
        Assert.Equal(MessageAuthenticatorStatus.Absent, AccessRequest.VerifyMessageAuthenticator(Secret));
    }

    [Fact]
    public void Rfc2865_section_7_1_reply()
    {
        var accept = Parse("0200002686fe220e7624ba2a1005f6bf9b55e0b20606000000010f06000000000e06c0a80103");

        Assert.True(accept.VerifyResponseAuthenticator(Secret, AccessRequest));
        Assert.False(accept.VerifyResponseAuthenticator(OtherSecret, AccessRequest));
        Assert.Equal(["Service-Type=Login", "Login-Service=Telnet", "Login-IP-Host=192.168.1.3"], Describe(accept.Attributes));
    }

    [Fact]
    public void Rfc5997_section_6_1_status_server()
    {
        var status = Parse("0cda00268a54f4686fb394c52866e302185d062350125a665e2e1e8411f3e243822097c84fa3");

        Assert.Equal(MessageAuthenticatorStatus.Valid, status.VerifyMessageAuthenticator(Secret));
        Assert.Equal(MessageAuthenticatorStatus.Invalid, status.VerifyMessageAuthenticator(OtherSecret));
    }

    [Fact]
    [System.Diagnostics.CodeAnalysis.SuppressMessage("Security", "CA5351", Justification = "RADIUS is defined on MD5.")]
    public void Rfc2104_hmac_agrees_with_the_platform_for_secrets_of_every_length()
    {
        var random = new Random(2104);
        var hash = new byte[16];
        for (var length = 1; length <= 200; length++)
        {
            var (key, data) = (random.Bytes(length), random.Bytes(random.Next(300)));
            new SharedSecret(key).Hmac(data, hash);
            Assert.Equal(HMACMD5.HashData(key, data), hash);
        }
    }
}

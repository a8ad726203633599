using System.Text;
using Limen.Eap.MsChap;

namespace Limen.Eap.Tests.MsChap;

/// <summary>The examples of RFC 2759 section 9.2 and RFC 3079 section 3.5.3.</summary>
public sealed class MsChapV2Tests
{
    private static readonly byte[] AuthenticatorChallenge = Convert.FromHexString("5B5D7C7D7B3F2F3E3C2C602132262628");
    private static readonly byte[] PeerChallenge = Convert.FromHexString("21402324255E262A28295F2B3A337C7E");
    private static readonly byte[] Challenge = Convert.FromHexString("D02E4386BCE91226");
    private static readonly byte[] NtHash = Convert.FromHexString("44EBBA8D5312B8D611474411F56989AE");
    private static readonly byte[] NtResponse = Convert.FromHexString("82309ECD8D708B5EA08FAA3981CD83544233114A3D85D6DF");

    [Fact]
    public void Nt_hash_matches_the_example() => Assert.Equal(NtHash, MsChapV2.NtHash("clientPass"));

    [Theory]
    [InlineData("User", true)]
    [InlineData(@"EXAMPLE\User", true)]
    [InlineData("User@example.com", false)]
    [InlineData("user", false)]
    public void Challenge_hash_leaves_out_the_domain_and_nothing_else(string name, bool same)
    {
        var hash = MsChapV2.ChallengeHash(PeerChallenge, AuthenticatorChallenge, Encoding.UTF8.GetBytes(name));

        Assert.Equal(same, hash.SequenceEqual(Challenge));
    }

    [Fact]
    public void Responses_match_the_example()
    {
        Assert.Equal(NtResponse, MsChapV2.NtResponse(Challenge, NtHash));
        Assert.Equal("S=407A5589115FD0D6209F510FE9C04566932CDA56", MsChapV2.AuthenticatorResponse(Challenge, NtHash, NtResponse));
    }

    [Fact]
    public void Only_the_whole_right_response_verifies()
    {
        Assert.True(MsChapV2.Verify(Challenge, NtHash, NtResponse));
        Assert.False(MsChapV2.Verify(Challenge, MsChapV2.NtHash("clientpass"), NtResponse));
        Assert.False(MsChapV2.Verify(Challenge, NtHash, NtResponse.AsSpan(..^1)));
        Assert.False(MsChapV2.Verify(Challenge, NtHash, []));
    }

    [Fact]
    public void A_missing_hash_is_never_used_as_a_key() =>
        Assert.Throws<ArgumentOutOfRangeException>(() => MsChapV2.Verify(Challenge, [], NtResponse));

    [Fact]
    public void Keys_match_the_example()
    {
        var masterKey = MsChapV2.MasterKey(NtHash, NtResponse);

        Assert.Equal("FDECE3717A8C838CB388E527AE3CDD31", Convert.ToHexString(masterKey));
        Assert.Equal("8B7CDC149B993A1BA118CB153F56DCCB", Convert.ToHexString(MsChapV2.SendKey(masterKey)));

        // The RFC prints no receive key; this is the one that other implementations give for its example.
        Assert.Equal("D5F0E9521E3EA9589645E86051C82226", Convert.ToHexString(MsChapV2.ReceiveKey(masterKey)));
    }
}

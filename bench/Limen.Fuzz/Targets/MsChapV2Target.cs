using System.Buffers.Binary;
using System.Text;
using Limen.Eap;
using Limen.Eap.Methods;
using Limen.Eap.MsChap;
using Limen.Fuzz.Eap;
using Org.BouncyCastle.Crypto.Engines;
using Org.BouncyCastle.Crypto.Parameters;

namespace Limen.Fuzz.Targets;

/// <summary>
/// The first byte says whether the password has expired, and the rest are the peer's messages. Their proofs are blended in, so
/// that it is known which logins must succeed, and which must not.
/// </summary>
internal sealed class MsChapV2Target : ITarget
{
    /// <summary>Offsets in a Response and in a Change-Password packet (RFC 2759, 4 and 7).</summary>
    private const int Value = 5, Name = 54, Block = 4, BlockCount = 516, EncryptedHash = 520, NewValue = 536, ChangeLength = 585;

    private static readonly byte[] OldHash = MsChapV2.NtHash(Host.Password);

    public IEnumerable<byte[]> Seeds
    {
        get
        {
            byte[] response = [2, 0, 0, 65, 49, .. new byte[49], .. "CORP\\user1"u8], change = [7, .. new byte[ChangeLength]];
            Encoding.Unicode.GetBytes("New-pass-2").CopyTo(change, BlockCount - 20);
            change[BlockCount] = 20;
            return [[0, .. Join(response, [3])], [1, .. Join(response, change, [3])]];
        }
    }

    public void Run(byte[] input)
    {
        if (input is not [var expired, .. var rest])
        {
            return;
        }

        var host = new Host { PasswordHasExpired = (expired & 1) != 0 };
        var method = new MsChapV2Method(host, "user1");
        var messages = new Queue<byte[]>(Split(rest));
        var response = messages.Dequeue();
        var name = response.Length >= Name ? response[Name..] : [];
        var proved = response is [2, _, _, _, 49, ..] && response.Length >= Name
            && Prove(response.AsSpan(Value), method.Offer.AsSpan(Value, MsChapV2.ChallengeLength), name, OldHash);
        string? newPassword = null;
        byte[] last = [];
        var channel = new ScriptedChannel(request =>
        {
            Require(BinaryPrimitives.ReadUInt16BigEndian(request.AsSpan(2)) == request.Length);
            Require(request[0] != 3 || proved);
            last = messages.TryDequeue(out var message) ? message : [];
            if (Encoding.ASCII.GetString(request.AsSpan(4)).Split(' ') is ["E=648", _, var challenge, ..])
            {
                newPassword = Change(last, Convert.FromHexString(challenge[2..]), name);
            }

            return last;
        });

        EapKeys? keys;
        try
        {
            keys = method.RunAsync(0, response, channel).GetAwaiter().GetResult();
        }
        catch (EapException)
        {
            keys = null;
        }

        Require(host.SawRightPassword == proved && host.NewPassword == newPassword);
        var isDue = proved && (!host.PasswordHasExpired || newPassword is not null) && last is [3, ..];
        Require(isDue ? keys is { Msk.Length: 32 } : keys is null);
    }

    private static bool Prove(Span<byte> value, ReadOnlySpan<byte> challenge, byte[] name, byte[] hash) =>
        Blend(value[24..], MsChapV2.NtResponse(MsChapV2.ChallengeHash(value[..16], challenge, name), hash));

    /// <summary>Encrypts a Change-Password packet in place, and returns its password if all of it is right.</summary>
    private static string? Change(byte[] packet, byte[] challenge, byte[] name)
    {
        if (packet is not [7, ..] || packet.Length < ChangeLength)
        {
            return null;
        }

        var count = BinaryPrimitives.ReadUInt32LittleEndian(packet.AsSpan(BlockCount));
        var password = count <= BlockCount - Block
            ? Encoding.Unicode.GetString(packet, BlockCount - (int)count, (int)count)
            : null;
        var rc4 = new RC4Engine();
        rc4.Init(forEncryption: true, new KeyParameter(OldHash));
        rc4.ProcessBytes(packet, Block, EncryptedHash - Block, packet, Block);

        var hash = MsChapV2.NtHash(password ?? "");
        byte[] encrypted =
            [.. MsChapV2.NtResponse(OldHash.AsSpan(..8), hash)[..8], .. MsChapV2.NtResponse(OldHash.AsSpan(8..), hash)[8..16]];
        var hasOldHash = Blend(packet.AsSpan(EncryptedHash), encrypted);
        return Prove(packet.AsSpan(NewValue), challenge, name, hash) && hasOldHash ? password : null;
    }
}

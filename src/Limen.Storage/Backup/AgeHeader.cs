using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Org.BouncyCastle.Crypto.Generators;

namespace Limen.Storage.Backup;

/// <summary>
/// The start of a file in the age format (age-encryption.org/v1) with a passphrase: a random file key, wrapped under scrypt.
/// </summary>
internal static partial class AgeHeader
{
    /// <summary>scrypt's N is two to this power: 128 MB for each guess.</summary>
    public const int WorkFactor = 17;

    /// <summary>The file names its own factor before anything in it can be trusted. This one takes 1 GB.</summary>
    private const int MaxWorkFactor = 20;

    private const string Version = "age-encryption.org/v1";
    private const int TextBytes = 150;
    private const int RandomBytes = 16;
    private const int KeyBytes = 32;

    /// <summary>Writes a new header and returns the key of the chunks that follow it.</summary>
    public static byte[] Write(Stream file, string passphrase, int workFactor)
    {
        var (fileKey, salt, nonce) = (Random(), Random(), Random());
        var wrapped = new byte[2 * RandomBytes];
        using var cipher = Wrapper(passphrase, salt, workFactor);
        cipher.Encrypt(new byte[12], fileKey, wrapped.AsSpan(..RandomBytes), wrapped.AsSpan(RandomBytes..));
        var signed = $"{Version}\n-> scrypt {Encode(salt)} {workFactor}\n{Encode(wrapped)}\n---";
        file.Write(Encoding.ASCII.GetBytes($"{signed} {Encode(Mac(fileKey, signed))}\n"));
        file.Write(nonce);
        return Derive(fileKey, nonce, "payload");
    }

    /// <summary>The key of the chunks that follow; null if the passphrase is wrong.</summary>
    /// <exception cref="InvalidDataException">This is no such header.</exception>
    public static byte[]? Read(Stream file, string passphrase)
    {
        var bytes = new byte[TextBytes + RandomBytes];
        var count = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        if (count < bytes.Length || Layout().Match(Encoding.Latin1.GetString(bytes, 0, TextBytes)) is not { Success: true } header
            || int.Parse(header.Groups["work"].Value, CultureInfo.InvariantCulture) is not (<= MaxWorkFactor and var workFactor))
        {
            throw new InvalidDataException("it does not begin as a backup does");
        }

        var (fileKey, wrapped) = (new byte[RandomBytes], Decode(header.Groups["key"].Value));
        using var cipher = Wrapper(passphrase, Decode(header.Groups["salt"].Value), workFactor);
        try
        {
            cipher.Decrypt(new byte[12], wrapped.AsSpan(..RandomBytes), wrapped.AsSpan(RandomBytes..), fileKey);
        }
        catch (AuthenticationTagMismatchException)
        {
            return null;
        }

        return CryptographicOperations.FixedTimeEquals(
            Mac(fileKey, header.Groups["signed"].Value), Decode(header.Groups["mac"].Value))
            ? Derive(fileKey, bytes[TextBytes..], "payload")
            : throw new InvalidDataException("its header was altered");
    }

    private static byte[] Random() => RandomNumberGenerator.GetBytes(RandomBytes);

    private static ChaCha20Poly1305 Wrapper(string passphrase, byte[] salt, int workFactor) => new(SCrypt.Generate(
        Encoding.UTF8.GetBytes(passphrase), [.. Encoding.ASCII.GetBytes($"{Version}/scrypt"), .. salt],
        N: 1 << workFactor, r: 8, p: 1, KeyBytes));

    private static byte[] Derive(byte[] fileKey, byte[] salt, string purpose) =>
        HKDF.DeriveKey(HashAlgorithmName.SHA256, fileKey, KeyBytes, salt, Encoding.ASCII.GetBytes(purpose));

    private static byte[] Mac(byte[] fileKey, string text) =>
        HMACSHA256.HashData(Derive(fileKey, [], "header"), Encoding.ASCII.GetBytes(text));

    private static string Encode(byte[] bytes) => Convert.ToBase64String(bytes).TrimEnd('=');

    private static byte[] Decode(string text) => Convert.FromBase64String(text.PadRight((text.Length + 3) / 4 * 4, '='));

    // The last character of each Base64 text is one whose unused bits are zero, so that a value has only one spelling.
    [GeneratedRegex(@"\A(?<signed>age-encryption\.org/v1\n-> scrypt (?<salt>[A-Za-z0-9+/]{21}[AQgw]) (?<work>[1-9][0-9])\n"
        + @"(?<key>[A-Za-z0-9+/]{42}[AEIMQUYcgkosw048])\n---) (?<mac>[A-Za-z0-9+/]{42}[AEIMQUYcgkosw048])\n\z")]
    private static partial Regex Layout();
}

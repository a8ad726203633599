using System.Globalization;
using System.Security.Cryptography;
using Limen.Core.Configuration;

namespace Limen.Core.Administrators;

/// <summary>Slow hashing of administrators' passwords: PBKDF2 with HMAC-SHA-512.</summary>
public static class AdminPassword
{
    public const int MinLength = 8;
    public const int MaxLength = 128;

    private const string Scheme = "pbkdf2-sha512";
    private const int Iterations = 210_000;
    private const int HashBytes = 32;

    /// <summary>Why the password will not do, or null if it will.</summary>
    public static string? Objection(string password) => password.Length is < MinLength or > MaxLength
        ? $"an administrator's password needs {MinLength} to {MaxLength} characters"
        : null;

    public static Secret Hash(string password)
    {
        var salt = RandomNumberGenerator.GetBytes(16);
        var hash = Rfc2898DeriveBytes.Pbkdf2(password, salt, Iterations, HashAlgorithmName.SHA512, HashBytes);
        return new($"{Scheme}${Iterations}${Convert.ToBase64String(salt)}${Convert.ToBase64String(hash)}");
    }

    public static bool Verify(string password, Secret stored)
    {
        if (stored.Reveal().Split('$') is not [Scheme, var iterations, var salt, var expected])
        {
            return false;
        }

        var hash = Rfc2898DeriveBytes.Pbkdf2(
            password,
            Convert.FromBase64String(salt),
            int.Parse(iterations, CultureInfo.InvariantCulture),
            HashAlgorithmName.SHA512,
            HashBytes);
        return CryptographicOperations.FixedTimeEquals(hash, Convert.FromBase64String(expected));
    }
}

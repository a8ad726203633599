using System.Security.Cryptography;
using System.Text;

namespace Limen.Core.Configuration;

/// <summary>A password or shared secret. It prints as asterisks, and storage seals it.</summary>
public sealed class Secret(string text) : IEquatable<Secret>
{
    public const string Mask = "*******";

    private readonly byte[] _bytes = Encoding.UTF8.GetBytes(text);

    public ReadOnlySpan<byte> Utf8 => _bytes;

    public string Reveal() => Encoding.UTF8.GetString(_bytes);

    public bool Equals(Secret? other) => other is not null && CryptographicOperations.FixedTimeEquals(_bytes, other._bytes);

    public override bool Equals(object? obj) => Equals(obj as Secret);

    public override int GetHashCode() => _bytes.Length;

    public override string ToString() => Mask;
}

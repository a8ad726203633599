using System.Security.Cryptography;
using System.Text;
using Limen.Core.Configuration;

namespace Limen.Core.Administrators;

/// <summary>Lets a device manager or a script send posture reports, and do nothing else. Only its hash is kept.</summary>
public sealed record PostureToken : Entity
{
    /// <summary>Lets people and secret scanners recognise one that has leaked.</summary>
    private const string Prefix = "limen_";

    public Secret? Hash { get; init; }

    public DateTime CreatedAt { get; init; }

    /// <summary>A new token, and the text that its holder sends. The text needs no escaping in a URL.</summary>
    public static (PostureToken Token, string Text) Make(string name, DateTime now)
    {
        var text = Prefix + RandomNumberGenerator.GetHexString(64, lowercase: true);
        return (new() { Name = name, Hash = HashOf(text), CreatedAt = now }, text);
    }

    public static PostureToken? Find(ConfigSnapshot config, string text)
    {
        var hash = HashOf(text);
        return config.All<PostureToken>().FirstOrDefault(token => hash.Equals(token.Hash));
    }

    internal override void Validate(Validator check)
    {
        check.Name(Name);
        check.Required("hash", Hash is not null);
    }

    // Nobody can guess 256 random bits, so a slow hash would add nothing.
    private static Secret HashOf(string text) => new(Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(text))));
}

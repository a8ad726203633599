using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Limen.Core.Configuration;

/// <summary>The checks that an object's rules are written in. Each adds to one list, so that all mistakes show at once.</summary>
internal sealed class Validator(ConfigSnapshot config, Entity entity, List<Problem> problems)
{
    public const int DefaultNameLength = 128;

    private const int MaxPemLength = 65_536;

    public ConfigSnapshot Config => config;

    public void Report(ProblemKind kind, string field, string message) => problems.Add(new(entity, kind, field, message));

    public void That(bool holds, string field, string message)
    {
        if (!holds)
        {
            Report(ProblemKind.Invalid, field, message);
        }
    }

    public void Required(string field, bool present)
    {
        if (!present)
        {
            Report(ProblemKind.Missing, field, "a value is required");
        }
    }

    public void Name(string name, int maxLength = DefaultNameLength, string forbidden = "", string field = "name")
    {
        Required(field, name.Length > 0);
        Text(field, name, maxLength);
        That(name == name.Trim(), field, "it must not begin or end with a space");
        That(!name.AsSpan().ContainsAny(forbidden), field, $"it must not hold any of {forbidden}");
    }

    public void Text(string field, string? text, int maxLength, bool multiline = false)
    {
        if (text is null)
        {
            return;
        }

        That(text.Length <= maxLength, field, $"it has {text.Length} characters, and {maxLength} is the most");
        That(
            !text.Any(c => c >= '\uFFFE' || (char.IsControl(c) && !(multiline && c is '\n' or '\r' or '\t'))),
            field,
            "it must not hold control characters");
    }

    public void Secret(string field, Secret? secret, int maxBytes, bool required = false)
    {
        var length = secret is null ? 0 : secret.Utf8.Length;
        Required(field, length > 0 || !required);
        That(length <= maxBytes, field, $"it is longer than {maxBytes} bytes");
    }

    /// <summary>The CAs of a server that we connect to.</summary>
    public void Authorities(string field, string? pem)
    {
        Text(field, pem, MaxPemLength, multiline: true);
        That(pem is null || IsPem(pem), field, "it must be PEM certificates, and no key");
    }

    public void Range(string field, long? value, long least, long most) =>
        That(value is null || (value >= least && value <= most), field, $"{value} is not between {least} and {most}");

    public void Parent<T>(Guid? id, IEnumerable<T> lineage) where T : Entity
    {
        Exists<T>("parentId", id);
        That(lineage.Count() <= ConfigSnapshot.MaxDepth, "parentId",
            $"they nest {ConfigSnapshot.MaxDepth} deep at most, and not in a loop");
    }

    public void Exists<T>(string field, Guid? id) where T : Entity
    {
        if (id is { } target && config.All<T>().Find(target) is null)
        {
            Report(ProblemKind.Invalid, field, $"there is no {EntityKind.Of(typeof(T)).Label} with the id {target}");
        }
    }

    private static bool IsPem(string text)
    {
        try
        {
            var certificates = new X509Certificate2Collection();
            certificates.ImportFromPem(text);
            return certificates.Count > 0 && !text.Contains("PRIVATE KEY", StringComparison.Ordinal);
        }
        catch (CryptographicException)
        {
            return false;
        }
    }
}

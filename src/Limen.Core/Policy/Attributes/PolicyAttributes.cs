using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>Every attribute that conditions can test under one configuration. Names ignore case.</summary>
public sealed class PolicyAttributes
{
    private readonly Dictionary<string, PolicyAttribute> _byName = new(StringComparer.OrdinalIgnoreCase);

    internal PolicyAttributes(ConfigSnapshot config)
    {
        All = [.. RequestAttributes.Of(config).Concat(IdentityAttributes.Of(config)).Where(a => _byName.TryAdd(a.ToString(), a))];
    }

    public IReadOnlyList<PolicyAttribute> All { get; }

    public PolicyAttribute? Find(string dictionary, string name) =>
        _byName.GetValueOrDefault($"{dictionary}:{name}")
        ?? (dictionary.Equals(IdentityAttributes.InternalUser, StringComparison.OrdinalIgnoreCase)
            ? IdentityAttributes.Custom(name)
            : null);

    /// <summary>An attribute by the object that defines it, which may have been renamed. A directory defines several.</summary>
    internal PolicyAttribute? Find(Guid ownerId, string name) =>
        All.Where(attribute => attribute.OwnerId == ownerId).ToList() is var owned
            && owned is [{ Name: not DirectoryAnswer.Groups } only]
            ? only
            : owned.Find(attribute => attribute.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}

using Limen.Core.Collections;

namespace Limen.Core.Configuration;

/// <summary>The switches that can be thrown while the server runs. There is exactly one.</summary>
public sealed record SystemSettings : Entity
{
    public static readonly Guid SingletonId = StableId.Of("settings");

    public bool ErsEnabled { get; init; }

    /// <summary>The parts of the server that log at debug level, by the names in <see cref="LogCategories"/>.</summary>
    public ValueList<string> DebugCategories { get; init; }

    /// <summary>Each part's name for operators, and the prefix of its loggers.</summary>
    public static IReadOnlyDictionary<string, string> LogCategories { get; } = new Dictionary<string, string>
    {
        ["radius"] = "Limen.Radius",
        ["ers"] = "Limen.Web.Ers",
    };

    internal override void Validate(Validator check)
    {
        foreach (var name in DebugCategories.Where(name => !LogCategories.ContainsKey(name)))
        {
            check.That(false, "category", $"'{name}' is not one of {string.Join(", ", LogCategories.Keys)}");
        }
    }
}

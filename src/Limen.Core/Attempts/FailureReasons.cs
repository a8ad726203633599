using System.Text.Json;
using Limen.Core.Configuration;

namespace Limen.Core.Attempts;

/// <summary>Why an attempt can fail: a few words, what happened, and what to do about it.</summary>
public sealed record FailureReason(int Id, string Text, string Cause, string Resolution);

/// <summary>The catalogue of failure reasons.</summary>
public static class FailureReasons
{
    /// <summary>As shipped, in order of id.</summary>
    public static IReadOnlyList<FailureReason> All { get; } = Load();

    private static Dictionary<int, FailureReason> ById { get; } = All.ToDictionary(reason => reason.Id);

    /// <summary>As shipped, which will do for its text. To show a cause or a resolution, pass the configuration.</summary>
    public static FailureReason? Find(int id) => ById.GetValueOrDefault(id);

    /// <summary>Its few words, or its number if the catalogue lacks it.</summary>
    public static string TextOf(Step reason) => Find((int)reason)?.Text ?? $"{reason:D}";

    /// <summary>With the operator's edits.</summary>
    public static FailureReason? Find(int id, ConfigSnapshot config) => Find(id) is { } shipped ? Edited(shipped, config) : null;

    /// <summary>With the operator's edits, in order of id.</summary>
    public static IEnumerable<FailureReason> In(ConfigSnapshot config) => All.Select(shipped => Edited(shipped, config));

    private static FailureReason Edited(FailureReason shipped, ConfigSnapshot config) =>
        ReasonEdit.Find(shipped.Id, config) is { } edit
            ? shipped with { Cause = edit.Cause ?? shipped.Cause, Resolution = edit.Resolution ?? shipped.Resolution }
            : shipped;

    // JsonDocument, because the serializer's reflection would slow the first failed login.
    private static FailureReason[] Load()
    {
        using var stream = typeof(FailureReasons).Assembly.GetManifestResourceStream("FailureReasons.json")!;
        using var document = JsonDocument.Parse(stream);
        return [.. document.RootElement.EnumerateArray().Select(Read).OrderBy(reason => reason.Id)];
    }

    private static FailureReason Read(JsonElement entry) => new(
        entry.GetProperty("id").GetInt32(),
        entry.GetProperty("text").GetString()!,
        entry.GetProperty("cause").GetString()!,
        entry.GetProperty("resolution").GetString()!);
}

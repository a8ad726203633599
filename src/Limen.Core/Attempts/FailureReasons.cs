using System.Text.Json;

namespace Limen.Core.Attempts;

/// <summary>Why an attempt can fail: a few words, what happened, and what to do about it.</summary>
public sealed record FailureReason(int Id, string Text, string Cause, string Resolution);

/// <summary>The catalogue of failure reasons.</summary>
public static class FailureReasons
{
    /// <summary>In order of id.</summary>
    public static IReadOnlyList<FailureReason> All { get; } = Load();

    private static Dictionary<int, FailureReason> ById { get; } = All.ToDictionary(reason => reason.Id);

    public static FailureReason? Find(int id) => ById.GetValueOrDefault(id);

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

using System.Text.Json.Nodes;
using Limen.Core.Identities;
using Limen.Core.Posture;
using Limen.Web.Ers;

namespace Limen.Web.Posture;

/// <summary>A report as it is sent. The rules for its names are those of <see cref="PostureReport"/>.</summary>
internal sealed record ReportForm(MacAddress Mac, string Source, Dictionary<string, bool> Checks, TimeSpan ValidFor)
{
    public const string MacAdvice = "mac: it must be the MAC address of one device, such as 02:00:5E:10:00:01";

    /// <summary>A day, so that a laptop that sleeps overnight wakes with its status.</summary>
    private const int DefaultSeconds = 86_400;

    private static readonly string[] Fields = ["mac", "source", "checks", "validForSeconds"];

    public static T? As<T>(JsonNode? node) where T : struct => node is JsonValue value && value.TryGetValue(out T it) ? it : null;

    public static string? Text(JsonNode? node) => node is JsonValue value && value.TryGetValue(out string? text) ? text : null;

    /// <exception cref="ErsException">It has mistakes, and each is named with its field.</exception>
    public static ReportForm Read(JsonObject body)
    {
        var (mac, source, checks) =
            (MacAddress.ParseOrNull(Text(body["mac"])), Text(body["source"]), body["checks"] as JsonObject);
        var seconds = body["validForSeconds"] is { } given ? As<int>(given) : DefaultSeconds;
        var most = (int)PostureReport.MaxValidity.TotalSeconds;
        var mistakes = new List<string>();
        Expect(mac is { IsOneDevice: true }, MacAdvice);
        Expect(source is { Length: > 0 }, "source: it must be text that says who reports");
        Expect(
            checks is { Count: > 0 and <= PostureReport.MaxChecks },
            $"checks: it must be an object of 1 to {PostureReport.MaxChecks} checks, such as {{\"disk-encrypted\": true}}");
        Expect(seconds > 0 && seconds <= most, $"validForSeconds: it must be a whole number from 1 to {most}");
        mistakes.AddRange(body.Select(each => each.Key).Except(Fields)
            .Select(name => $"{name}: there is no such field, only {string.Join(", ", Fields)}"));

        var results = new Dictionary<string, bool>(StringComparer.OrdinalIgnoreCase);
        foreach (var (name, value) in (checks ?? []).Take(PostureReport.MaxChecks))
        {
            Expect(As<bool>(value) is not null, $"checks: '{name}' must be true or false");
            Expect(results.TryAdd(name, As<bool>(value) == true), $"checks: '{name}' is there twice, since case is ignored");
        }

        return mistakes.Count > 0
            ? throw new ErsException(ErsError.Invalid, mistakes)
            : new(mac!.Value, source!, results, TimeSpan.FromSeconds(seconds!.Value));

        void Expect(bool holds, string mistake) => mistakes.AddRange(holds ? [] : [mistake]);
    }
}

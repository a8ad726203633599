using System.Text.Json;
using Limen.Core.Sessions;

namespace Limen.Access.Vendors;

/// <summary>One entry of <c>vendors.json</c>, which explains the fields.</summary>
internal sealed class VendorProfile
{
    public static readonly IReadOnlyDictionary<string, VendorProfile> All = Load();

    public string[] Identify { get; init; } = [];

    public string[] IdentifyWired { get; init; } = [];

    public bool TerminateCause { get; init; }

    public Dictionary<CoaAction, string[]> Commands { get; init; } = [];

    public Dictionary<string, string> Results { get; init; } = [];

    private static Dictionary<string, VendorProfile> Load()
    {
        using var json = typeof(VendorProfile).Assembly.GetManifestResourceStream("vendors.json")!;
        return JsonSerializer.Deserialize<Dictionary<string, VendorProfile>>(json, Reading.Options)!;
    }

    private static class Reading
    {
        public static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
        {
            ReadCommentHandling = JsonCommentHandling.Skip,
            UnmappedMemberHandling = System.Text.Json.Serialization.JsonUnmappedMemberHandling.Disallow,
        };
    }
}

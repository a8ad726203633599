using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Limen.Web.Console.Shell;

/// <summary>
/// The style sheet, the script and the icon. Each is every embedded file of its kind joined, so an area can have its own.
/// </summary>
internal static class Bundles
{
    private static readonly Dictionary<string, Lazy<(byte[] Bytes, string Url)>> Joined = new[] { "css", "js", "svg" }
        .ToDictionary(kind => kind, kind => new Lazy<(byte[], string)>(() => Bundle(kind)));

    public static string Url(string kind) => Joined[kind].Value.Url;

    public static void Map(IEndpointRouteBuilder app)
    {
        foreach (var (kind, type) in new[] { ("css", "text/css"), ("js", "text/javascript"), ("svg", "image/svg+xml") })
        {
            app.MapGet($"/assets/console.{kind}", http =>
            {
                http.Response.ContentType = $"{type}; charset=utf-8";
                http.Response.Headers.CacheControl = "max-age=31536000, immutable";
                return http.Response.Body.WriteAsync(Joined[kind].Value.Bytes).AsTask();
            });
        }
    }

    // The shell's own files go first, so that an area's rules win.
    private static (byte[], string) Bundle(string kind)
    {
        var assembly = typeof(Bundles).Assembly;
        using var joined = new MemoryStream();
        foreach (var name in assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith("Limen.Web.Console.", StringComparison.Ordinal)
                && name.EndsWith($".{kind}", StringComparison.Ordinal))
            .OrderBy(name => !name.Contains(".Shell.", StringComparison.Ordinal)).ThenBy(name => name, StringComparer.Ordinal))
        {
            using var part = assembly.GetManifestResourceStream(name)!;
            part.CopyTo(joined);
        }

        var bytes = joined.ToArray();
        return (bytes, $"/assets/console.{kind}?v={Convert.ToHexStringLower(SHA256.HashData(bytes), 0, 6)}");
    }
}

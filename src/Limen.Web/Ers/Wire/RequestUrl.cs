using System.Net;
using Limen.Web.Ers.Model;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Limen.Web.Ers.Wire;

/// <summary>The URL as the client wrote it. In the server's decoded path, %2F and %252F are the same name.</summary>
internal sealed record RequestUrl(string Origin, string Path, string Query)
{
    private const string Prefix = "/ers/config/";

    public string Asked => string.Concat(Origin, Path, Query);

    public static RequestUrl Of(HttpContext http)
    {
        var target = http.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget;
        var end = target.IndexOf('?') is >= 0 and var mark ? mark : target.Length;

        // A request through a proxy may begin with the scheme and the host, and one in HTTP/1.0 may name no host.
        var start = target.StartsWith('/') ? 0 : target.IndexOf('/', target.IndexOf("//", StringComparison.Ordinal) + 2);
        var host = http.Request.Headers.Host.ToString() is { Length: > 0 } named
            ? named
            : new IPEndPoint(http.Connection.LocalIpAddress ?? IPAddress.Loopback, http.Connection.LocalPort).ToString();
        return new($"{http.Request.Scheme}://{host}", target[Math.Clamp(start, 0, end)..end], target[end..]);
    }

    /// <summary>The decoded segments after <c>/ers/config/</c>. A plus stays a plus.</summary>
    public string[] Segments() => Path.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase)
        ? Array.ConvertAll(Path[Prefix.Length..].Split('/', StringSplitOptions.RemoveEmptyEntries), Uri.UnescapeDataString)
        : [];

    public string Of(Resource resource) => string.Concat(Origin, Prefix, resource.Path);

    /// <summary>Another page of the same query.</summary>
    public string OfPage(Resource resource, int size, int page)
    {
        var others = Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries)
            .Where(pair => Uri.UnescapeDataString(pair.Split('=')[0]).ToUpperInvariant() is not ("PAGE" or "SIZE"));
        return $"{Of(resource)}?{string.Join('&', others.Append($"size={size}&page={page}"))}";
    }
}

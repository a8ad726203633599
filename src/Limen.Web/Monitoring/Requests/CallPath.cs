using Microsoft.AspNetCore.Http;

namespace Limen.Web.Monitoring.Requests;

/// <summary>Reads the path as the client sent it. In the server's decoded path, %2F and %252F are the same user name.</summary>
internal static class CallPath
{
    private static readonly (string[] Segments, Dialect Dialect)[] Prefixes =
    [
        (["admin", "API", "mnt"], Dialect.Modern),
        (["ise", "mnt", "api"], Dialect.Legacy),
        (["ise", "mnt"], Dialect.Legacy),
    ];

    /// <summary>The dialect, and the decoded segments that follow the prefix. A plus stays a plus.</summary>
    public static (Dialect Dialect, string[] Segments) Parse(string target)
    {
        // A request through a proxy may begin with the scheme and the host.
        var segments = target.Split('?')[0].Split('/', StringSplitOptions.RemoveEmptyEntries)
            .Skip(target.StartsWith('/') ? 0 : 2)
            .Select(Uri.UnescapeDataString)
            .ToArray();
        foreach (var (prefix, dialect) in Prefixes)
        {
            if (segments.AsSpan().StartsWith(prefix, StringComparer.OrdinalIgnoreCase))
            {
                return (dialect, segments[prefix.Length..]);
            }
        }

        throw new CallFailedException("There is no such call.", StatusCodes.Status404NotFound);
    }
}

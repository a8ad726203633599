using Microsoft.AspNetCore.Http;

namespace Limen.Web.Security;

/// <summary>
/// A browser repeats Basic credentials for any page that asks, and a CoA is a GET. These rules keep other sites out.
/// </summary>
internal static class BrowserRules
{
    public static Task AddHeaders(HttpContext context, RequestDelegate next)
    {
        var headers = context.Response.Headers;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers.XFrameOptions = "DENY";
        return next(context);
    }

    /// <summary>"same-site" counts as foreign: it covers every other port and sibling host. "none" is the address bar.</summary>
    public static bool IsCrossSite(HttpRequest request) =>
        request.Headers["Sec-Fetch-Site"].ToString() is not ("" or "none" or "same-origin")
        || (request.Headers.Origin is { Count: > 0 } origin
            && !$"{request.Scheme}://{request.Host}".Equals(origin, StringComparison.OrdinalIgnoreCase));
}

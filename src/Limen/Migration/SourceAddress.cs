using Limen.Core;

namespace Limen.Migration;

/// <summary>The server to copy from. Credentials are split off at once, so that no message can repeat them.</summary>
internal sealed class SourceAddress
{
    private SourceAddress(Uri server) => Server = server;

    /// <summary>Scheme, host and port.</summary>
    public Uri Server { get; }

    public string? User { get; private init; }

    public string? Password { get; private init; }

    public static SourceAddress Parse(string url)
    {
        const string Scheme = "https://";
        url = url.Trim();
        if (!url.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
        {
            throw new OperatorException("--from: the URL must begin with https://, as in https://ise.example.com:9060.");
        }

        // The last @ ends the credentials even if a password holds / or #, where Uri would take a part of it for the host.
        var at = url.LastIndexOf('@');
        var credentials = at < 0 ? [] : url[Scheme.Length..at].Split(':', 2).Select(Uri.UnescapeDataString).ToArray();
        return Uri.TryCreate(at < 0 ? url : Scheme + url[(at + 1)..], UriKind.Absolute, out var parsed)
            ? new(new(parsed.GetLeftPart(UriPartial.Authority)))
            {
                User = credentials is [{ Length: > 0 } user, ..] ? user : null,
                Password = credentials is [_, { Length: > 0 } password] ? password : null,
            }
            : throw new OperatorException("--from: this is not a URL such as https://ise.example.com:9060.");
    }
}

using Limen.Core.Operations;
using Limen.Settings;

namespace Limen.Hosting;

internal sealed class LocalNode(Server server, DateTime startedAt) : ILocalNode
{
    public DateTime StartedAt => startedAt;

    public IReadOnlyList<(string Service, string Addresses)> Listeners =>
    [
        ("HTTPS", Banner.Describe(server.HttpsEndPoints)),
        ("ERS API", Banner.Describe(server.ErsEndPoints)),
        ("RADIUS authentication", Banner.Describe(server.Radius.AuthenticationEndPoints)),
        ("RADIUS accounting", Banner.Describe(server.Radius.AccountingEndPoints)),
    ];

    public StorageUse Storage()
    {
        var path = server.Directory.Path;

        // Exists reads the size too, so a file that goes meanwhile does no harm.
        var used = new DirectoryInfo(path).EnumerateFiles().Sum(file => file.Exists ? file.Length : 0);
        return new(path, used, new DriveInfo(path).AvailableFreeSpace, server.Settings.Get(Known.LogRetention));
    }

    public string? AuthorityPem() => server.Certificates.Authority is { Exists: true } files
        ? $"{files.ReadChain()[0].ExportCertificatePem()}\n"
        : null;
}

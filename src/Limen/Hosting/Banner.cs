using System.Net;
using Limen.Certificates;
using Limen.Commands;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Settings;

namespace Limen.Hosting;

/// <summary>What a start prints for the person watching: where the server listens, and what to type next.</summary>
internal static class Banner
{
    public static void WriteAddresses(TextWriter output, Server server) => output.WriteLine($"""
        Limen {server.Node.Version} is running as {server.Node.Name}. Ctrl-C stops it.
          Console                {Url(server)}/
          HTTPS                  {Describe(server.HttpsEndPoints, "https://")}
          ERS API                {Describe(server.ErsEndPoints, "https://")}{ErsHint(server)}
          RADIUS authentication  {Describe(server.Radius.AuthenticationEndPoints)}
          RADIUS accounting      {Describe(server.Radius.AccountingEndPoints)}
          Data directory         {server.Directory.Path}
          Database               {server.Directory.Database}
          CA certificate         {server.Certificates.Authority.CertificatePath}

        """);

    public static void WriteNextStep(TextWriter output, Server server)
    {
        var config = server.Config.Current;
        var isNew = config.All<NetworkDevice>().Count == 0;
        output.WriteLine(isNew ? $"Next, open {Url(server)}/start or, in another terminal:" : "Next, in another terminal:");
        if (isNew)
        {
            output.WriteLine("Add your switch by its address. This asks for the shared secret:");
            output.WriteLine($"  {Command(server, "device add switch1 192.0.2.10")}");
        }

        if (config.All<Endpoint>().Count + config.All<User>().Count == 0)
        {
            output.WriteLine("Enrol an endpoint or a user:");
            output.WriteLine($"  {Command(server, "endpoint add 02:00:5E:10:00:01")}");
            output.WriteLine($"  {Command(server, "user add user1")}");
        }

        output.WriteLine("See the sessions:");
        output.WriteLine($"  {Curl(server, FirstAdministrator.Name, "Session/ActiveList")}");
    }

    public static string Command(Server server, string words) => server.Directory.Path == Path.GetFullPath(Known.Data.Default)
        ? $"{Shell.Program} {words}"
        : $"{Shell.Program} {words} --data {Shell.Path(server.Directory.Path)}";

    public static string Curl(Server server, string login, string call) =>
        $"curl --cacert {Shell.Path(server.Certificates.Authority.CertificatePath)} -u {login} "
        + $"{Url(server)}/admin/API/mnt/{call}";

    private static string ErsHint(Server server) => server.Config.Current.Settings.ErsEnabled ? "" : ", off until 'ers enable'";

    public static string Url(Server server)
    {
        var first = server.HttpsEndPoints[0];
        return HostNames.IsWildcard(first.Address) ? $"https://localhost:{first.Port}" : $"https://{first}";
    }

    public static string Describe(IReadOnlyList<IPEndPoint> endPoints, string scheme = "") =>
        endPoints.Count == 0 ? "off: this node has no policy persona"
        : string.Join(", ", endPoints.Select(endPoint => $"{scheme}{endPoint}"))
        + (endPoints[0].Address.Equals(IPAddress.IPv6Any) ? " (all IPv4 and IPv6 addresses)" : "");
}

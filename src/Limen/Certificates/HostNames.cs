using System.Net;
using System.Net.NetworkInformation;
using Limen.Core.Devices;
using Limen.Settings;

namespace Limen.Certificates;

/// <summary>
/// The names that clients may call this server by. None is looked up, since a dead DNS server would stall the start.
/// </summary>
internal static class HostNames
{
    public static IReadOnlyList<string> For(SettingValues settings)
    {
        var bound = settings.Get(Known.Bind);
        var addresses = bound.Length == 0 || bound.Any(IsWildcard) ? bound.Concat(MachineAddresses()) : bound;
        string[] hosts = [Dns.GetHostName(), Environment.MachineName, settings.Get(Known.NodeName), "localhost"];
        return
        [
            .. settings.Get(Known.CertificateNames)
                .Concat(hosts.Where(Known.IsHostName))
                .Concat(addresses.Where(address => !IsWildcard(address)).Select(address => address.ToString()))
                .Concat(["127.0.0.1", "::1"])
                .Select(name => Addresses.TryParse(name, out var address) ? address.ToString() : name)
                .Distinct(StringComparer.OrdinalIgnoreCase),
        ];
    }

    public static bool IsWildcard(IPAddress address) => address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any);

    private static List<IPAddress> MachineAddresses()
    {
        try
        {
            return
            [
                .. NetworkInterface.GetAllNetworkInterfaces()
                    .SelectMany(adapter => adapter.GetIPProperties().UnicastAddresses, (_, unicast) => unicast.Address)
                    .Where(address => !address.IsIPv6LinkLocal)
                    .Select(address => new IPAddress(address.GetAddressBytes())),
            ];
        }
        catch (NetworkInformationException)
        {
            // A sandbox may forbid the question. The certificate-names setting covers that.
            return [];
        }
    }
}

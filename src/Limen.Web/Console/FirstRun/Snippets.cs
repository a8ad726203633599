using System.Net;
using System.Net.Sockets;
using Limen.Core.Devices;
using Limen.Core.Operations;

namespace Limen.Web.Console.FirstRun;

/// <summary>What to type on a device so that it asks this server.</summary>
internal static class Snippets
{
    public static IEnumerable<(string Value, string Label)> Vendors =>
        NetworkDevice.Vendors.Select(vendor => (vendor, vendor switch
        {
            "cisco" => "Cisco IOS and IOS XE",
            "aruba" => "Aruba CX",
            "juniper" => "Juniper EX",
            "mikrotik" => "MikroTik RouterOS",
            "generic" => "Another vendor",
            _ => vendor,
        }));

    public static string For(NetworkDevice device, ServicePorts ports)
    {
        var server = OurAddress(device.Networks[0].BaseAddress) is { } address ? $"{address}" : "LIMEN-ADDRESS";
        var family = device.Networks[0].BaseAddress.AddressFamily == AddressFamily.InterNetwork ? "ipv4" : "ipv6";
        var (auth, acct, coa) =
            (ports.Authentication, ports.Accounting, device.CoaPort ?? NetworkDevice.DefaultCoaPort(device.Vendor));
        return device.Vendor switch
        {
            "cisco" => $"""
                aaa new-model
                radius server limen
                 address {family} {server} auth-port {auth} acct-port {acct}
                 key SECRET
                aaa authentication dot1x default group radius
                aaa authorization network default group radius
                aaa accounting dot1x default start-stop group radius
                aaa accounting update newinfo periodic 1440
                aaa server radius dynamic-author
                 client {server} server-key SECRET
                 port {coa}
                dot1x system-auth-control
                interface GigabitEthernet1/0/1
                 switchport mode access
                 authentication order dot1x mab
                 authentication port-control auto
                 dot1x pae authenticator
                 mab
                """,
            "aruba" => $"""
                radius-server host {server} key plaintext SECRET port {auth} acct-port {acct}
                radius dyn-authorization enable
                radius dyn-authorization port {coa}
                radius dyn-authorization client {server} secret-key plaintext SECRET
                aaa accounting port-access start-stop interim 60 group radius
                aaa authentication port-access dot1x authenticator enable
                aaa authentication port-access mac-auth enable
                interface 1/1/1
                    aaa authentication port-access dot1x authenticator
                        enable
                    aaa authentication port-access mac-auth
                        enable
                """,
            "juniper" => $"""
                set access radius-server {server} secret SECRET port {auth} accounting-port {acct} dynamic-request-port {coa}
                set access profile limen authentication-order radius
                set access profile limen radius authentication-server {server}
                set access profile limen radius accounting-server {server}
                set access profile limen accounting order radius
                set protocols dot1x authenticator authentication-profile-name limen
                set protocols dot1x authenticator interface ge-0/0/1.0 supplicant multiple
                set protocols dot1x authenticator interface ge-0/0/1.0 mac-radius
                """,
            "mikrotik" => $"""
                /radius add service=dot1x address={server} secret=SECRET authentication-port={auth} accounting-port={acct}
                /radius incoming set accept=yes port={coa}
                /interface dot1x server add interface=ether2 auth-types=dot1x,mac-auth accounting=yes
                """,
            "hostapd" => $"""
                ieee8021x=1
                own_ip_addr={device.Networks[0].BaseAddress}
                auth_server_addr={server}
                auth_server_port={auth}
                auth_server_shared_secret=SECRET
                acct_server_addr={server}
                acct_server_port={acct}
                acct_server_shared_secret=SECRET
                radius_das_port={coa}
                radius_das_client={server} SECRET
                """,
            _ => $"""
                RADIUS authentication server   {server}, UDP port {auth}
                RADIUS accounting server       {server}, UDP port {acct}
                Shared secret                  SECRET
                Dynamic authorization (CoA)    accept it from {server} on UDP port {coa}
                """,
        };
    }

    // Connecting a datagram socket sends nothing; it only asks the routing table.
    private static IPAddress? OurAddress(IPAddress device)
    {
        try
        {
            using var socket = new Socket(device.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
            socket.Connect(device, 1);
            return ((IPEndPoint?)socket.LocalEndPoint)?.Address;
        }
        catch (SocketException)
        {
            return null;
        }
    }
}

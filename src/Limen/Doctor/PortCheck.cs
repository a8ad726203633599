using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Limen.Access;
using Limen.Core;
using Limen.Core.Operations;
using Limen.Hosting;
using Limen.Settings;

namespace Limen.Doctor;

/// <summary>Whether a server could take its ports or, if one runs, whether they are listened on.</summary>
internal static class PortCheck
{
    public static IReadOnlyList<Finding> Run(SettingValues settings, bool isServing, bool isErsOn)
    {
        try
        {
            var ports = Wanted(settings, isErsOn || settings.Get(Known.EnableErs)).FindAll(port => port.At.Port != 0);
            return ports.Count > 0
                ? ports.ConvertAll(port => isServing ? Look(port) : Try(port))
                : [Finding.Fine("The system chooses every port.")];
        }
        catch (OperatorException e)
        {
            return [Finding.Failure(e, "Correct the settings.")];
        }
    }

    private static List<Port> Wanted(SettingValues settings, bool isErsOn)
    {
        var addresses = Ports.Addresses(settings);
        var (https, ers) = (settings.Get(Known.HttpsPort), settings.Get(Known.ErsPort));
        List<Port> ports = [.. On("HTTPS", Known.HttpsPort, https, SocketType.Stream)];
        ports.AddRange(On("ERS", Known.ErsPort, ers == https ? null : ers, SocketType.Stream)
            .Select(port => port with { IsOptional = !settings.IsGiven(Known.ErsPort) && !isErsOn }));
        if (settings.Get(Known.Personas).Any(personas => personas.HasFlag(Personas.PolicyService)))
        {
            var radius = Ports.ForRadius(settings, addresses);
            ports.AddRange(Radius("RADIUS authentication", Known.AuthPort, radius.Authentication));
            ports.AddRange(Radius("RADIUS accounting", Known.AcctPort, radius.Accounting));
            ports.AddRange(On("DHCP", Known.DhcpPort, settings.Get(Known.DhcpPort), SocketType.Dgram));
            ports.AddRange(On("syslog", Known.SyslogPort, settings.Get(Known.SyslogPort), SocketType.Dgram));
        }

        return ports;

        IEnumerable<Port> On(string service, Setting setting, int? number, SocketType type) =>
            number is null ? [] : addresses.Select(address => new Port(service, setting, new(address, number.Value), type));

        static IEnumerable<Port> Radius(string service, Setting setting, IEnumerable<RadiusPort> ports) =>
            ports.Select(port => new Port(service, setting, port.EndPoint, SocketType.Dgram, port.Optional));
    }

    private static Finding Look(Port port)
    {
        var system = IPGlobalProperties.GetIPGlobalProperties();
        var listeners = port.Type == SocketType.Stream ? system.GetActiveTcpListeners() : system.GetActiveUdpListeners();
        return listeners.Contains(port.At)
            ? Finding.Fine($"{port} is listened on.")
            : port.Trouble(
                "is not listened on, though the server runs",
                "Restart the server if its settings have changed, or give doctor the flags that it was started with.");
    }

    private static Finding Try(Port port) => Ports.TryBind(port.At, port.Type) switch
    {
        SocketError.Success => Finding.Fine($"{port} is free."),
        SocketError.AddressAlreadyInUse => port.Trouble(
            "is in use by another program",
            $"Stop that program ('ss -lnp sport = :{port.At.Port}' names it), or choose another port with {port.Setting.Flag}."),
        SocketError.AccessDenied => port.Trouble(
            "is barred to this user",
            $"Give the server CAP_NET_BIND_SERVICE, or choose a port above 1023 with {port.Setting.Flag}."),
        var error => port.Trouble(
            $"cannot be had: {new SocketException((int)error).Message}", $"Name addresses of this machine in {Known.Bind.Flag}."),
    };

    /// <summary>The server starts without an optional one.</summary>
    private sealed record Port(string Service, Setting Setting, IPEndPoint At, SocketType Type, bool IsOptional = false)
    {
        public Finding Trouble(string what, string remedy) =>
            IsOptional ? Finding.Warning($"{this} {what}.", remedy) : Finding.Failure($"{this} {what}.", remedy);

        public override string ToString() => $"{(Type == SocketType.Stream ? "TCP" : "UDP")} {At} ({Service})";
    }
}

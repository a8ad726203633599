using System.Net;
using System.Net.Sockets;

namespace Limen.Testing;

/// <summary>
/// FreeRADIUS's <c>radclient</c>, sending from one address as a device would. It checks both authenticators of a reply.
/// Attributes are written in its own syntax, such as <c>User-Name = "user1"</c>.
/// </summary>
public sealed class Radclient(RadiusPorts server, IPAddress source, string secret)
{
    /// <summary>radclient replaces the zero with the real signature.</summary>
    private const string MessageAuthenticator = "Message-Authenticator = 0x00";

    public Task<PrintedPacket> AuthenticateAsync(params IEnumerable<string> attributes) =>
        SendAsync("auth", server.Authentication, [MessageAuthenticator, .. attributes]);

    public Task<PrintedPacket> AccountAsync(params IEnumerable<string> attributes) =>
        SendAsync("acct", server.Accounting, attributes);

    public Task<PrintedPacket> AskStatusAsync(IPEndPoint port) => SendAsync("status", port, [MessageAuthenticator]);

    /// <summary>Sends exactly these attributes, and throws unless a valid reply comes.</summary>
    public async Task<PrintedPacket> SendAsync(string command, IPEndPoint port, IEnumerable<string> attributes)
    {
        var (family, from) = source.AddressFamily == AddressFamily.InterNetworkV6
            ? ("-6", "Packet-Src-IPv6-Address")
            : ("-4", "Packet-Src-IP-Address");
        var result = await ChildProcess.RunAsync(
            "radclient",
            [family, "-x", "-r", "1", "-t", "30", $"{port}", command, secret],
            string.Join('\n', [$"{from} = {source}", .. attributes, ""]));
        var reply = result.Output.Split('\n').SkipWhile(line => !line.StartsWith("Received ", StringComparison.Ordinal)).ToList();
        return reply.Count > 0
            ? PrintedPacket.Parse(reply[0].Split(' ')[1], reply.Skip(1))
            : throw new InvalidOperationException($"radclient got no valid reply:\n{result.Output}{result.Error}");
    }
}

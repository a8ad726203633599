using System.Net;

namespace Limen.Testing;

/// <summary>FreeRADIUS's CoA listener in the place of a switch. It checks signatures, records requests and answers ACK.</summary>
public sealed class StandInSwitch : IDisposable
{
    /// <summary>A request whose Acct-Session-Id starts with this is answered with NAK 503, "no such session".</summary>
    public const string ForgottenSession = "forgotten";

    private readonly FreeRadius _server = new();

    public int Port => _server.Port;

    public Task StartAsync(string secret, params IPAddress[] addresses) => _server.StartAsync(secret, threads: 1, port => $$"""
        modules {
            always ok {
                rcode = ok
            }
            always reject {
                rcode = reject
            }
            detail {
                filename = "${logdir}/requests"
                header = "%{Packet-Dst-IP-Address} %{Packet-Src-IP-Address}"
            }
        }
        server switch {
            {{string.Concat(addresses.Select(address => FreeRadius.Listen("coa", address, port)))}}
            recv-coa {
                detail
                if (&Acct-Session-Id && &Acct-Session-Id =~ /^{{ForgottenSession}}/) {
                    update reply {
                        &Error-Cause := Session-Context-Not-Found
                    }
                    reject
                }
                ok
            }
            send-coa {
                ok
            }
        }
        """);

    /// <summary>The requests that have come to one address, oldest first. A request is recorded before it is answered.</summary>
    public List<PrintedPacket> Received(IPAddress address) =>
        [.. Records().Where(lines => lines[0].Split(' ')[0] == $"{address}").Select(Parse)];

    /// <summary>Where each request came from, oldest first.</summary>
    public List<IPAddress> Senders() => [.. Records().Select(lines => IPAddress.Parse(lines[0].Split(' ')[1]))];

    public void Dispose() => _server.Dispose();

    private IEnumerable<string[]> Records() => _server.Directory["requests"] is var file && File.Exists(file)
        ? File.ReadAllText(file).Split("\n\n", StringSplitOptions.RemoveEmptyEntries).Select(record => record.Split('\n'))
        : [];

    // The detail module frames the attributes with two lines of its own, Packet-Type and Timestamp.
    private static PrintedPacket Parse(string[] record) => PrintedPacket.Parse(
        record[1].Split(" = ")[1], record.Skip(2).Where(line => !line.StartsWith("\tTimestamp =", StringComparison.Ordinal)));
}

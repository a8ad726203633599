using System.Net;
using System.Text.RegularExpressions;
using Limen.Core.Devices;
using Limen.Core.Operations;
using Limen.Storage;
using Limen.Text;
using Microsoft.Extensions.Logging;

namespace Limen.Settings;

internal enum LogFormat
{
    Text,
    Json,
}

/// <summary>Every setting, declared once. docs/settings.md describes them, and a test keeps the two in step.</summary>
internal static partial class Known
{
    // First, because each declaration below adds itself to it.
    private static readonly List<Setting> Declared = [];

    public static readonly Setting<string> Data = Declare(
        "data", "DIR", "The data directory. Default: ./data", "data",
        text => text.Length > 0 && !text.Contains('\0') ? text : throw Values.Refuse(text, "is not a path"));

    public static readonly Setting<IPAddress[]> Bind = Declare<IPAddress[]>(
        "bind", "ADDR", "The addresses to listen on. Default: all, IPv4 and IPv6", [],
        text => [.. Values.List(text).DefaultIfEmpty(text).Select(ParseBindAddress).Distinct()]);

    public static readonly Setting<int> HttpsPort = Declare(
        "https-port", "N", "The port of the APIs; 0 takes a free one. Default: 8443", 8443, Values.Port);

    public static readonly Setting<int> ErsPort =
        Declare("ers-port", "N", "The port of the ERS API. Default: 9060", 9060, Values.Port);

    public static readonly Setting<int?> AuthPort = Declare<int?>(
        "auth-port", "N", "The RADIUS authentication port. Default: 1812 and 1645", null, text => Values.Port(text));

    public static readonly Setting<int?> AcctPort = Declare<int?>(
        "acct-port", "N", "The RADIUS accounting port. Default: 1813 and 1646", null, text => Values.Port(text));

    public static readonly Setting<bool> EnableErs =
        Declare("enable-ers", "true|false", "Switch the ERS API on", false, Values.Boolean);

    public static readonly Setting<int> ErsMaxRequests = Declare(
        "ers-max-requests", "N", "How many ERS requests may be in progress at once. Default: 100", 100, Values.Count);

    public static readonly Setting<bool> ErsCsrf = Declare(
        "ers-csrf", "true|false", "Require a CSRF token for ERS writes", false, Values.Boolean);

    public static readonly Setting<bool> ErsAsRelease2 = Declare(
        "ers-legacy-release", "1.2|2.0", "The ISE release whose answers 1.0 media types get. Default: 1.2", false,
        text => Values.OneOf(text, ("1.2", false), ("2.0", true)));

    public static readonly Setting<DatabaseUrl?> Database = Declare<DatabaseUrl?>(
        "database", "URL", "sqlite, or postgresql://user:password@host:port/name. Default: the one last served from, or sqlite", null,
        DatabaseUrl.Parse);

    public static readonly Setting<Personas[]> Personas = Declare<Personas[]>(
        "personas", "NAME", "This node's jobs: administration, policy, monitoring. Default: all three", [Core.Operations.Personas.All],
        text => [.. Values.List(text).DefaultIfEmpty(text).Select(ParsePersona)]);

    public static readonly Setting<string> NodeName = Declare(
        "node-name", "NAME", "This server's name in the APIs. Default: the short host name", Environment.MachineName,
        text => NodeNamePattern().IsMatch(text)
            ? text
            : throw Values.Refuse(text, "is not 1 to 64 letters, digits, '.', '-' or '_'"));

    public static readonly Setting<string[]> CertificateNames = Declare<string[]>(
        "certificate-names", "NAME", "More host names or addresses for the HTTPS certificate", [],
        text => [.. Values.List(text).Select(ParseCertificateName)]);

    public static readonly Setting<bool> RequireMessageAuthenticator = Declare(
        "require-message-authenticator", "true|false", "Drop Access-Requests without Message-Authenticator", false,
        Values.Boolean);

    public static readonly Setting<TimeSpan> SessionWithoutAccounting = Declare(
        "session-without-accounting", "TIME", "How long a login lasts when no accounting follows. Default: 1h",
        TimeSpan.FromHours(1), Values.Duration);

    public static readonly Setting<TimeSpan> SessionSilence = Declare(
        "session-silence", "TIME", "How long a session lasts after its latest packet. Default: 5d", TimeSpan.FromDays(5),
        Values.Duration);

    public static readonly Setting<TimeSpan> LogRetention = Declare(
        "log-retention", "TIME", "How long logins and accounting are kept. Default: 30d", TimeSpan.FromDays(30), Values.Duration);

    public static readonly Setting<TimeSpan> SeenRetention = Declare(
        "seen-retention", "TIME", "How long an endpoint that nobody enrolled is kept after it was last seen. Default: 30d",
        TimeSpan.FromDays(30), Values.Duration);

    public static readonly Setting<int> MaxSeen = Declare(
        "max-seen", "N", "How many such endpoints are kept. Default: 100000", 100_000, Values.Count);

    public static readonly Setting<int?> DhcpPort = Declare<int?>(
        "dhcp-port", "N", "The port for relayed copies of DHCP requests, usually 67. Default: off", null,
        text => Values.Port(text));

    public static readonly Setting<IPNetwork[]> DhcpRelays = Declare<IPNetwork[]>(
        "dhcp-relays", "ADDR", "The addresses or ranges that those copies may come from", [],
        text => [.. Values.List(text).Select(Values.Network)]);

    public static readonly Setting<int?> SyslogPort = Declare<int?>(
        "syslog-port", "N", "The port for the devices' syslog, usually 514. Default: off", null, text => Values.Port(text));

    public static readonly Setting<LogLevel> Level = Declare(
        "log-level", "LEVEL", "debug, info, warning or error. Default: info", LogLevel.Information,
        text => Values.OneOf(
            text, ("debug", LogLevel.Debug), ("info", LogLevel.Information), ("warning", LogLevel.Warning),
            ("error", LogLevel.Error)));

    public static readonly Setting<LogFormat> Format = Declare(
        "log-format", "FORMAT", "text or json. Default: text", LogFormat.Text,
        text => Values.OneOf(text, ("text", LogFormat.Text), ("json", LogFormat.Json)));

    public static IReadOnlyList<Setting> All => Declared;

    /// <summary>Whether a certificate can hold this as a DNS name.</summary>
    public static bool IsHostName(string text) => text.Length <= 253 && HostNamePattern().IsMatch(text);

    private static Setting<T> Declare<T>(string name, string valueName, string help, T fallback, Func<string, T> parse)
    {
        var setting = new Setting<T>(name, valueName, help, fallback, parse);
        Declared.Add(setting);
        return setting;
    }

    // ISE's own names and abbreviations do as well.
    private static Personas ParsePersona(string text) => Values.OneOf(
        text.ToLowerInvariant() switch
        {
            "admin" or "pan" => "administration",
            "policy-service" or "policy_service" or "policyservice" or "psn" => "policy",
            "mnt" => "monitoring",
            _ => text,
        },
        [.. DeployedNode.PersonaWords]);

    private static IPAddress ParseBindAddress(string text) =>
        text.Equals("localhost", StringComparison.OrdinalIgnoreCase) ? IPAddress.Loopback : Values.Address(text.Trim('[', ']'));

    private static string ParseCertificateName(string text) => Addresses.TryParse(text, out _) || IsHostName(text)
        ? text
        : throw Values.Refuse(text, "is neither a host name nor an IP address");

    [GeneratedRegex(@"^[A-Za-z0-9._-]{1,64}\z")]
    private static partial Regex NodeNamePattern();

    [GeneratedRegex(@"^(\*\.)?([A-Za-z0-9]([A-Za-z0-9_-]{0,61}[A-Za-z0-9])?\.)*[A-Za-z0-9]([A-Za-z0-9_-]{0,61}[A-Za-z0-9])?\z")]
    private static partial Regex HostNamePattern();
}

using System.Text;
using System.Text.RegularExpressions;
using Limen.Core.Identities;

namespace Limen.Core.Syslog;

/// <summary>A Cisco IOS or IOS XE message that tells of a failure, and what it names.</summary>
/// <param name="Reason">The id of its failure reason.</param>
/// <param name="Text">From its <c>%FACILITY</c> on, as one printable line.</param>
public sealed partial record SyslogMessage(int Reason, string Text)
{
    /// <summary>What RFC 5424, 6.1 asks a receiver to take.</summary>
    public const int MaxBytes = 2048;

    /// <summary>About twice the longest of these messages.</summary>
    public const int MaxTextLength = 512;

    private const int NotAuthorized = 100001, PolicyNotApplied = 100007, VlanNotApplied = 100008;

    public string? AuditSessionId { get; private init; }

    public MacAddress? Mac { get; private init; }

    public string? Port { get; private init; }

    /// <summary>
    /// Null for any other datagram. The header is skipped unread: IOS follows neither RFC 3164 nor RFC 5424 in it, and its
    /// sequence numbers, host name and clock are not needed.
    /// </summary>
    public static SyslogMessage? Parse(ReadOnlySpan<byte> datagram)
    {
        // Only the first tag counts, since a later one may be part of a user name or of a logged command.
        var line = datagram.Length <= MaxBytes ? Encoding.UTF8.GetString(datagram) : "";
        if (Tag().Match(line) is not { Success: true } tag)
        {
            return null;
        }

        // The user name comes last, and the endpoint chooses it.
        var text = Printable(line.AsSpan(tag.Index));
        var body = text.IndexOf("Username", StringComparison.OrdinalIgnoreCase) is var name and >= 0 ? text[..name] : text;
        return ReasonOf(tag.Groups["facility"].Value, tag.Groups["mnemonic"].Value, body) is not { } reason
            ? null
            : new(reason, text)
            {
                AuditSessionId = Find(AuditIdField(), body),
                Mac = MacAddress.ParseOrNull(Find(MacField(), body)) is { IsOneDevice: true } mac ? mac : null,
                Port = Find(PortField(), body),
            };
    }

    // The severity is left out, because it differs between releases.
    private static int? ReasonOf(string facility, string mnemonic, string body) => (facility, mnemonic) switch
    {
        ("SESSION_MGR", "FAIL") when body.Contains("VLAN Failure", StringComparison.OrdinalIgnoreCase) => VlanNotApplied,
        ("SESSION_MGR", "FAIL") when body.Contains("ACL Failure", StringComparison.OrdinalIgnoreCase) => PolicyNotApplied,
        ("AUTHMGR" or "SESSION_MGR", "FAIL") => NotAuthorized,
        ("AUTHMGR" or "SESSION_MGR" or "DOT1X", "SECURITY_VIOLATION") => 100002,
        ("AUTHMGR" or "SESSION_MGR", "UNAUTHORIZED") => 100003,
        ("DOT1X", "FAIL") => 100004,
        ("MAB", "FAIL") => 100005,
        ("RADIUS", "RADIUS_DEAD") => 100006,
        ("EPM", "POLICY_APP_FAILURE") => PolicyNotApplied,
        ("DOT1X_SWITCH", _) when mnemonic.StartsWith("ERR_", StringComparison.Ordinal) =>
            mnemonic.Contains("VLAN", StringComparison.Ordinal) ? VlanNotApplied : NotAuthorized,
        _ => null,
    };

    private static string? Find(Regex field, string body) =>
        field.Match(body) is { Success: true } match ? match.Groups[1].Value : null;

    // These devices write ASCII, so anything else is somebody's attempt on a terminal or a reader.
    private static string Printable(ReadOnlySpan<char> text)
    {
        text = text.TrimEnd("\0\r\n ");
        var printable = text[..Math.Min(text.Length, MaxTextLength)].ToArray();
        return new(Array.ConvertAll(printable, c => c is >= ' ' and <= '~' ? c : '?'));
    }

    // Some platforms put a module between the facility and the severity, as in %DOT1X-SP-5-FAIL.
    [GeneratedRegex("%(?<facility>[A-Z0-9_]{1,40})(-[A-Z0-9_]{1,40}){0,2}-[0-7]-(?<mnemonic>[A-Za-z0-9_]{1,60})")]
    private static partial Regex Tag();

    [GeneratedRegex(@"AuditSessionID[ =:]{1,3}([0-9A-Fa-f]{8,64})\b")]
    private static partial Regex AuditIdField();

    [GeneratedRegex(@"\b([0-9A-Fa-f]{4}\.[0-9A-Fa-f]{4}\.[0-9A-Fa-f]{4})\b")]
    private static partial Regex MacField();

    [GeneratedRegex(@"\b(?:[Ii]nterface|port) ([A-Za-z][A-Za-z_-]{0,30}[0-9]{1,10}(?:/[0-9]{1,4}){0,3})")]
    private static partial Regex PortField();
}

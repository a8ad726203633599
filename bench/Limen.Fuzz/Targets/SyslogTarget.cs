using Limen.Core.Attempts;
using Limen.Core.Syslog;

namespace Limen.Fuzz.Targets;

/// <summary>The input is a datagram.</summary>
internal sealed class SyslogTarget : ITarget
{
    private const string Client = "for client (0200.5e10.0001) on Interface Gi1/0/1 AuditSessionID 0A000001000000AB";

    public IEnumerable<byte[]> Seeds => new[]
    {
        $"<189>12: switch1: Mar  1 09:00:00: %DOT1X-SP-5-FAIL: Authentication failed {Client} Username: user1",
        $"<189>1 - switch1 - - - %SESSION_MGR-5-FAIL: {Client}. Failure reason: VLAN Failure, ACL Failure",
        $"%AUTHMGR-5-SECURITY_VIOLATION: {Client}",
        "%AUTHMGR-5-UNAUTHORIZED %MAB-5-FAIL %EPM-4-POLICY_APP_FAILURE",
        "%DOT1X_SWITCH-5-ERR_VLAN_NOT_FOUND: no VLAN 9 for port Gi1/0/2",
        "%RADIUS-4-RADIUS_DEAD: 192.0.2.1\r\n",
    }.Select(Utf8);

    public void Run(byte[] input)
    {
        if (SyslogMessage.Parse(input) is not { } message)
        {
            return;
        }

        Require(input.Length <= SyslogMessage.MaxBytes && FailureReasons.Find(message.Reason) is not null);
        Require(message.Text is ['%', ..] and { Length: <= SyslogMessage.MaxTextLength });
        Require(!message.Text.AsSpan().ContainsAnyExceptInRange(' ', '~') && message.Mac is null or { IsOneDevice: true });
        Require(message.Text.Contains(message.Port ?? "") && message.Text.Contains(message.AuditSessionId ?? ""));

        // The text that is kept says the same again, whatever name the endpoint has chosen.
        var again = SyslogMessage.Parse(Utf8($"{message.Text} Username: %MAB-5-FAIL VLAN Failure {Client}"));
        Require(again is not null && again with { Text = message.Text } == message);
    }
}

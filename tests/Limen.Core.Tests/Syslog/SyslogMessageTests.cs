using System.Text;
using Limen.Core.Attempts;
using Limen.Core.Identities;
using Limen.Core.Syslog;

namespace Limen.Core.Tests.Syslog;

public class SyslogMessageTests
{
    private const string Id = "C000020A0000002A165FD0C8", Mac = "0200.5e10.00ab";
    private const string Client = $"for client ({Mac}) on Interface Gi1/0/7 AuditSessionID {Id}";
    private const string Unapplied = $"%SESSION_MGR-5-FAIL: Switch 1 R0/0: sessmgrd: Authorization failed or unapplied {Client}";

    private static readonly string[] Headers =
    [
        "",
        "<189>52: *Mar  1 00:04:11.123: ",
        "<189>1204: switch1: 001199: Dec 21 2026 10:00:00.123 CET: ",
        "<189>Dec 21 10:00:00 switch1 52: ",
        "<189>1 2026-12-21T10:00:00.123Z switch1 - - - [meta sequenceId=\"52\"] \uFEFF",
    ];

    [Theory]
    [InlineData($"%AUTHMGR-5-FAIL: Authorization failed {Client}", 100001, Id, Mac, "Gi1/0/7")]
    [InlineData($"{Unapplied}. Failure reason: Authc fail.", 100001, Id, Mac, "Gi1/0/7")]
    [InlineData($"{Unapplied}. Failure Reason: VLAN Failure. Failed attribute name 30.", 100008, Id, Mac, "Gi1/0/7")]
    [InlineData($"{Unapplied}. Failure Reason: ACL Failure.", 100007, Id, Mac, "Gi1/0/7")]
    [InlineData(
        $"%AUTHMGR-5-SECURITY_VIOLATION: Security violation on the interface FastEthernet0/2, new MAC address ({Mac}) is seen.",
        100002, null, Mac, "FastEthernet0/2")]
    [InlineData("%AUTHMGR-5-UNAUTHORIZED: Interface Gi0/2 unauthorized", 100003, null, null, "Gi0/2")]
    [InlineData($"%DOT1X-SP-5-FAIL: Authentication failed {Client}", 100004, Id, Mac, "Gi1/0/7")]
    [InlineData("%DOT1X-5-FAIL: Authentication failed for client (Unknown MAC) on Interface Gi0/2", 100004, null, null, "Gi0/2")]
    [InlineData($"%MAB-5-FAIL: Authentication failed {Client}", 100005, Id, Mac, "Gi1/0/7")]
    [InlineData("%RADIUS-4-RADIUS_DEAD: RADIUS server 192.0.2.1:1812,1813 is not responding.", 100006, null, null, null)]
    [InlineData($"%EPM-4-POLICY_APP_FAILURE: IP 0.0.0.0| MAC {Mac}| AuditSessionID {Id}| RESULT FAILURE", 100007, Id, Mac, null)]
    [InlineData(
        "%DOT1X_SWITCH-5-ERR_VLAN_NOT_FOUND: Attempt to assign non-existent or shutdown VLAN 30 to 802.1x port Gi0/2",
        100008, null, null, "Gi0/2")]
    [InlineData($"%SESSION_MGR-5-FAIL: Authorization failed. Username: VLAN Failure {Client}", 100001, null, null, null)]
    public void A_failure_is_read_under_any_header(string text, int reason, string? auditId, string? mac, string? port)
    {
        Assert.NotNull(FailureReasons.Find(reason));
        Assert.All(Headers.Select(header => Parse($"{header}{text}\n")!), message => Assert.Equal(
            (reason, text, auditId, MacAddress.ParseOrNull(mac), port),
            (message.Reason, message.Text, message.AuditSessionId, message.Mac, message.Port)));
    }

    [Theory]
    [InlineData("")]
    [InlineData($"%MAB-5-SUCCESS: Authentication successful {Client}")]
    [InlineData($"%SEC_LOGIN-4-LOGIN_FAILED: Login failed [user: %MAB-5-FAIL: {Client}]")]
    public void Other_messages_are_ignored(string text) => Assert.Null(Parse(text));

    [Fact]
    public void Long_text_is_cut_and_a_longer_datagram_is_ignored()
    {
        Assert.Equal(SyslogMessage.MaxTextLength, Parse(Unapplied.PadRight(SyslogMessage.MaxBytes, 'x'))!.Text.Length);
        Assert.Null(Parse(Unapplied.PadRight(SyslogMessage.MaxBytes + 1, 'x')));
    }

    [Fact]
    public void A_damaged_message_is_ignored_or_gives_printable_text_that_holds_all_it_names()
    {
        var (random, read) = (new Random(1), 0);
        for (var round = 0; round < 10_000; round++)
        {
            var bytes = Encoding.UTF8.GetBytes(Headers[random.Next(Headers.Length)] + Unapplied);
            for (var damage = random.Next(12); damage > 0; damage--)
            {
                bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            }

            if (SyslogMessage.Parse(bytes.AsSpan(0, random.Next(bytes.Length + 1))) is { } message)
            {
                read++;
                Assert.Matches(@"\A%[ -~]+\z", message.Text);
                Assert.Contains(message.AuditSessionId ?? "", message.Text);
                Assert.Contains(message.Port ?? "", message.Text);
                Assert.Equal(message, Parse(message.Text));
            }
        }

        Assert.InRange(read, 1000, 9000);
    }

    private static SyslogMessage? Parse(string text) => SyslogMessage.Parse(Encoding.UTF8.GetBytes(text));
}

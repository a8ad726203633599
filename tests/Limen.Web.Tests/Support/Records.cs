using System.Net;
using System.Text;
using Limen.Core.Attempts;
using Limen.Core.Identities;
using Limen.Core.Sessions;

namespace Limen.Web.Tests.Support;

/// <summary>What a switch with a printer on one port would cause to be recorded.</summary>
internal static class Records
{
    public const string Mac = "02:00:5E:10:00:01";
    public const string OtherMac = "02:00:5E:10:00:02";
    public const string AuditId = "C000020A0000002A165FD0C8";

    public static readonly Connection Printer = new()
    {
        Nas = new()
        {
            Source = IPAddress.Parse("192.0.2.11"),
            Destination = IPAddress.Parse("192.0.2.1"),
            IPv4Address = IPAddress.Parse("192.0.2.10"),
            DeviceName = "switch1",
            Identifier = "sw1",
            DeviceGroups = ["Location#All Locations#Berlin", "Device Type#All Device Types"],
        },
        NasPort = 50101,
        NasPortId = "Gi1/0/1",
        NasPortType = 15,
        CallingStationId = "02-00-5e-10-00-01",
        Mac = MacAddress.Parse(Mac),
        RadiusUserName = "02005e100001",
        AuditSessionId = AuditId,
    };

    private static readonly Verdict Mab = new()
    {
        Outcome = Outcome.Accepted,
        Steps = [Step.AccessRequestReceived, Step.EndpointFound, Step.AccessAcceptSent],
        Method = "mab",
        Protocol = "Lookup",
        PolicySet = "Default",
        AllowedProtocols = "Default Network Access",
        AuthenticationRule = "MAB",
        IdentityStore = "Internal Endpoints",
        IdentityGroups = ["Printers"],
        AuthorizationRule = "Basic_Authenticated_Access",
        AuthorizationProfiles = ["PermitAccess"],
    };

    public static Connection Endpoint(int number, string? user = null) => Printer with
    {
        Mac = new MacAddress(0x02005E100000 + (ulong)number),
        CallingStationId = new MacAddress(0x02005E100000 + (ulong)number).ToString('-'),
        RadiusUserName = user,
        AuditSessionId = $"AUDIT{number}",
    };

    public static Attempt Login(Connection connection) => new()
    {
        Connection = connection,
        Verdict = Mab,
        UserName = connection.RadiusUserName is { } name && !MacAddress.TryParse(name, out _) ? name : connection.Station,
        Serial = (7L << 32) + 42,
        ResponseMilliseconds = 3,
        StepMilliseconds = [1, 2],
        Request = (byte[])[.. Number(6, 10), .. Number(61, 15), .. Text(2, ""), .. Text(26, "\0\0\0\x09\x01\x0Cmethod=mab")],
        Reply = (byte[])[.. Text(25, "CACS:1"), .. Number(27, 3600)],
    };

    public static Attempt Refusal(
        Connection connection, Step? reason = Step.WrongPassword, Outcome outcome = Outcome.Rejected) => new()
        {
            Connection = connection,
            Verdict = new() { Outcome = outcome, Failure = reason, Steps = reason is { } step ? [step] : [] },
            UserName = connection.RadiusUserName,
        };

    public static AccountingRecord Accounting(
        Connection connection, AccountingStatus status = AccountingStatus.InterimUpdate) => new()
        {
            Connection = connection with { FramedAddress = IPAddress.Parse("198.51.100.23") },
            Status = status,
            SessionId = "0000002C",
            SessionTime = 610,
            EventTimestamp = 1772356502,
            Counters = new(5_000_000_000, 95020, 120, 98),
            HasGigawords = true,
            Attributes = (byte[])[.. Text(25, "CACS:1"), .. Number(45, 1), .. status == AccountingStatus.Stop ? Number(49, 6) : []],
        };

    private static byte[] Number(byte type, ushort value) => [type, 6, 0, 0, (byte)(value >> 8), (byte)value];

    private static byte[] Text(byte type, string value) => [type, (byte)(value.Length + 2), .. Encoding.ASCII.GetBytes(value)];
}

using System.Net;
using Limen.Access.Coa;
using Limen.Access.Vendors;
using Limen.Core.Attempts;
using Limen.Core.Sessions;
using Limen.Radius;

namespace Limen.Access.Tests.Coa;

public class CoaRequestTests
{
    private static readonly Connection Vpn =
        new() { Nas = new() { Source = IPAddress.Loopback, IPv4Address = IPAddress.Loopback } };

    [Fact]
    public void A_request_that_would_match_every_session_of_the_device_is_not_built() => Assert.Null(Build(Vpn));

    [Fact]
    public void Without_the_vendors_usual_identifier_the_user_name_singles_the_session_out() =>
        Assert.Equal("user1", Build(Vpn with { RadiusUserName = "user1" })!.Attributes.GetText(AttributeType.UserName));

    private static RadiusPacket? Build(Connection connection) => CoaRequest.Build(
        new() { Id = 1, Connection = connection, StartedAt = default, HeardAt = default },
        CoaAction.Disconnect,
        VendorProfile.All["juniper"],
        new("secret"),
        DateTimeOffset.UnixEpoch,
        new());
}

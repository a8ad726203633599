using System.Net;
using Limen.Access.Accounting;
using Limen.Access.Intake;
using Limen.Access.Logins;
using Limen.Access.Vendors;
using Limen.Core.Devices;
using Limen.Radius;

namespace Limen.Access.Tests;

public class AttributeTests
{
    private static readonly SharedSecret Secret = new("testing123");

    [Fact]
    public void Secrets_are_emptied_also_beside_other_values_in_one_vendor_attribute()
    {
        var writer = new AttributeWriter();
        writer.AddText(AttributeType.UserName, "user1");
        writer.AddText(AttributeType.UserPassword, "SECRET");
        writer.Add(AttributeType.VendorSpecific,
            [0, 0, 1, 55, MicrosoftType.MppeSendKey, 8, .. "SECRET"u8, MicrosoftType.ChapError, 3, 65]);
        var stored = AttributeDecoder.WithoutSecrets(new(writer.Written));
        Assert.Equal(-1, stored.AsSpan().IndexOf("SECRET"u8));
        Assert.Equal(
            ["User-Name=user1", "User-Password=****", "MS-MPPE-Send-Key=****", "MS-CHAP-Error=A"],
            new AttributeDecoder().Describe(stored).Select(attribute => $"{attribute.Name}={attribute.Value}"));
    }

    [Fact]
    public void Any_attributes_can_be_read_and_stored_and_lose_only_their_secrets()
    {
        var (random, decoder) = (new Random(1), new AttributeDecoder());
        uint[] vendors = [VendorId.Standard, VendorId.Standard, VendorId.Cisco, VendorId.Microsoft];
        for (var i = 0; i < 5000; i++)
        {
            var builder = PacketBuilder.Request(RadiusCode.AccountingRequest, 1, Secret);
            for (var count = random.Next(30); count > 0; count--)
            {
                var value = random.GetItems<byte>(
                    [0, 1, 4, 128, 255, (byte)':'], random.GetItems([0, 1, 4, 4, 16, 18, 50], 1)[0]);
                builder.Add(vendors[random.Next(4)], (byte)random.Next(random.Next(2) == 0 ? 64 : 256), random.Next(9) == 0
                    ? [.. "CACS:"u8, .. value]
                    : value);
            }

            var packet = builder.Build();
            var record = AccountingHandler.Read(packet, ConnectionReader.Read(packet, new() { Source = IPAddress.Loopback }));
            Assert.Equal(decoder.Describe(packet.AttributeBytes),
                decoder.Describe(record?.Attributes ?? AttributeDecoder.WithoutSecrets(packet.Attributes)));
            Assert.NotEqual(true, RadiusCredential.Read(packet, Secret)?.Matches(new("password")));
        }
    }

    [Fact]
    public void A_wrong_shared_secret_is_told_from_a_wrong_password()
    {
        var (garbled, wrongSecret) = (0, new SharedSecret("other"));
        for (var i = 0; i < 2000; i++)
        {
            var builder = PacketBuilder.Request(RadiusCode.AccessRequest, 1, Secret);
            builder.AddUserPassword(i % 2 == 0 ? "sixteen-letters!"u8 : [(byte)'p', 0xE4, (byte)'s']);
            var packet = builder.Build();
            Assert.False(((PapCredential)RadiusCredential.Read(packet, Secret)!).IsGarbled);
            garbled += ((PapCredential)RadiusCredential.Read(packet, wrongSecret)!).IsGarbled ? 1 : 0;
        }

        Assert.InRange(garbled, 1995, 2000);
    }

    [Fact]
    public void Every_vendor_that_a_device_may_name_has_a_profile_that_encodes()
    {
        Assert.Equal(NetworkDevice.Vendors, VendorProfile.All.Keys);
        var writer = new AttributeWriter();
        VendorProfile.All.Values.SelectMany(vendor => vendor.Commands.Values).SelectMany(command => command).ToList()
            .ForEach(writer.Add);
        Assert.Null(writer.Error);
    }
}

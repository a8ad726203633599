using System.CommandLine;
using Limen.Core.Devices;
using Limen.Text;

namespace Limen.Commands;

internal static class DeviceCommands
{
    public static Command Create() => new("device", "The switches, access points and controllers that may send RADIUS")
    {
        Add(),
        EntityVerbs.List<NetworkDevice>(
            ("NAME", (device, _) => device.Name),
            ("ADDRESS", (device, _) => string.Join(',', device.Networks.Select(Addresses.Format))),
            ("VENDOR", (device, _) => device.Vendor),
            ("COA-PORT", (device, _) => $"{device.CoaPort ?? NetworkDevice.DefaultCoaPort(device.Vendor)}"),
            ("MESSAGE-AUTHENTICATOR", (device, _) => device.RequireMessageAuthenticator switch
            {
                true => "required",
                false => "optional",
                null => "default",
            })),
        EntityVerbs.Remove<NetworkDevice>(),
    };

    private static Verb Add()
    {
        var name = Inputs.Word("NAME", "A name for the device");
        var addresses = Inputs.Words("ADDRESS", "The addresses or CIDR ranges that its RADIUS packets come from");
        var secret = Inputs.SecretFlag("--secret", "The RADIUS shared secret");
        var vendor = Inputs.Flag(
            "--vendor", "VENDOR", $"{string.Join(", ", NetworkDevice.Vendors)}. Default: {NetworkDevice.DefaultVendor}");
        var coaPort = Inputs.Flag("--coa-port", "N", "Where it listens for CoA. Default: 1700 for cisco and mikrotik, else 3799");
        var require =
            Inputs.Flag("--require-message-authenticator", "true|false", "Overrides the server's setting for this device");
        return new("add", "Add a device", [name, addresses, secret, vendor, coaPort, require], call =>
        {
            var device = new NetworkDevice
            {
                Name = call.Get(name),
                Networks = [.. call.Get(
                    addresses).SelectMany(Values.List).Select(text => Call.Parse("ADDRESS", text, Values.Network)).Distinct()],
                Vendor = call.Get(vendor)?.ToLowerInvariant() ?? NetworkDevice.DefaultVendor,
                CoaPort = call.Get(coaPort, Values.Port),
                RequireMessageAuthenticator = call.Get(require, Values.Boolean),
                SharedSecret = new(call.GetSecret(secret, "shared secret")),
            };
            return EntityVerbs.AddAsync(call, _ => device);
        });
    }
}

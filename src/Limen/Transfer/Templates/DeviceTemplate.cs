using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Text;
using static Limen.Transfer.Templates.Template<Limen.Core.Devices.NetworkDevice>;

namespace Limen.Transfer.Templates;

/// <summary>ISE's template for network devices.</summary>
internal static class DeviceTemplate
{
    public static readonly Layout<NetworkDevice> Layout = new(
        [
            Like(Layouts.Devices, "name", "Name:String(32):Required"),
            Like(Layouts.Devices, "description", "Description:String(256)"),
            Cell(
                "IP Address:Subnets(a.b.c.d/m#....):Required",
                "address",
                device => string.Join('#', device.Networks),
                (device, cell) => device with { Networks = Layouts.ReadNetworks(cell?.Replace('#', ';') ?? "") }),
            Ers("Model Name:String(32)", "modelName"),
            Ers("Software Version:String(32)", "softwareVersion"),
            Column("Network Device Groups:String(100)(Type#Root Name#Name|...):Required", "groups", GroupsOf, PlaceIn),
            Cell("Authentication:Protocol:String(6)", "protocol", device => device.WithoutRadius ? "" : "RADIUS", ReadProtocol),
            Like(Layouts.Devices, "secret", "Authentication:Shared Secret:String(128)"),
            Ers("EnableKeyWrap:Boolean(true|false)", "authenticationSettings.enableKeyWrap"),
            ErsSecret("EncryptionKey:String(ascii:16|hexa:32)", "authenticationSettings.keyEncryptionKey"),
            ErsSecret("AuthenticationKey:String(ascii:20|hexa:40)", "authenticationSettings.messageAuthenticatorCodeKey"),
            Ers("InputFormat:String(32)", "authenticationSettings.keyInputFormat"),
            Ers("SNMP:Version:Enumeration(1|2c|3)", "snmpsettings.version", ("1", "ONE"), ("2c", "TWO_C"), ("3", "THREE")),
            ErsSecret("SNMP:RO Community:String(32)", "snmpsettings.roCommunity"),
            .. NotKept(
                "SNMP:Username:String(32)",
                "SNMP:Security Level:Enumeration(Auth|No Auth|Priv)",
                "SNMP:Authentication Protocol:Enumeration(MD5|SHA|SHA2)",
                "SNMP:Authentication Password:String(32)",
                "SNMP:Privacy Protocol:Enumeration(DES|AES128|AES192|AES256|3DES)",
                "SNMP:Privacy Password:String(32)"),
            Ers("SNMP:Polling Interval:Integer:600-86400 seconds", "snmpsettings.pollingInterval"),
            Ers("SNMP:Is Link Trap Query:Boolean(true|false)", "snmpsettings.linkTrapQuery"),
            Ers("SNMP:Is MAC Trap Query:Boolean(true|false)", "snmpsettings.macTrapQuery"),
            Ers("SNMP:Originating Policy Services Node:String(32)", "snmpsettings.originatingPolicyServicesNode"),
            .. NotKept(
                "SGA:Device Id:String(32)",
                "SGA:Device Password:String(256)",
                "SGA:Environment Data Download Interval:Integer:1-2147040000 seconds",
                "SGA:Peer Authorization Policy Download Interval:Integer:1-2147040000 seconds",
                "SGA:Reauthentication Interval:Integer:1-2147040000 seconds",
                "SGA:SGACL List Download Interval:Integer:1-2147040000 seconds",
                "SGA:Is Other SGA Devices Trusted:Boolean(true|false)",
                "SGA:Notify this device about SGA configuration changes:String(ENABLE_USING_CLI|ENABLE_USING_COA|DISABLE_ALL)",
                "SGA:Include this device when deploying Security Group Tag Mapping Updates:Boolean(true|false)",
                "Deployment:EXEC Mode Username:String(32)",
                "Deployment:EXEC Mode Password:String(32)",
                "Deployment:Enable Mode Password:String(32)",
                "SGA:PAC issue date:Date",
                "SGA:PAC expiration date:Date",
                "SGA:PAC issued by:String"),
            ErsSecret("TACACS:Shared Secret:String(128)", "tacacsSettings.sharedSecret"),
            Ers("TACACS:Connect Mode Options:String (OFF|ON_LEGACY|ON_DRAFT_COMPLIANT)", "tacacsSettings.connectModeOptions"),
            Ers("Profile:String(128):Required", "profileName"),
            Like(Layouts.Devices, "coa_port", "coaPort:Integer(128):Required") with
            {
                Write = (device, _) => $"{device.CoaPort ?? NetworkDevice.DefaultCoaPort(device.Vendor)}",
            },
            Ers("DtlsRequired:Boolean(true|false)", "authenticationSettings.dtlsRequired"),
            .. NotKept("DtlsCoaPort:Integer(128)", "DtlsIssuerCertificate:String(128)"),
            Ers("DtlsDnsName:String(100)", "dtlsDnsName"),
            .. NotKept("SGA:CoA Coa Source Host:String"),
            ErsSecret("Authentication:Second Shared Secret:String(128)", "authenticationSettings.secondRadiusSharedSecret"),
            Ers("Enable Multi Shared Secret:Boolean(true|false)", "authenticationSettings.enableMultiSecret"),
        ],
        Layouts.Devices.Start)
    {
        IsTemplate = true,
        Ers = ("networkdevice", (device, made) => device with
        {
            Extras = made.Extras,
            Vendor = made.Vendor,
            CoaPort = device.CoaPort == NetworkDevice.DefaultCoaPort(made.Vendor) ? null : device.CoaPort,
        }),
    };

    private static string GroupsOf(NetworkDevice device, ConfigSnapshot config) =>
        string.Join('|', config.Devices.GroupNames(device));

    // Every device has a type and a location, if only the roots.
    private static NetworkDevice PlaceIn(NetworkDevice device, string cell, ConfigEdit edit)
    {
        var named = cell.Split('|', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(name => Memberships.Spelling<DeviceGroup>(name, edit.Config))
            .Select(name => edit.Ensure<DeviceGroup>(DeviceGroupTemplate.MakeRoomFor(name, edit)))
            .ToList();
        var roots = new NetworkDevice().GroupIds.Select(id => edit.Config.All<DeviceGroup>().Find(id)!)
            .ExceptBy(named.Select(group => group.Tree), root => root.Tree, StringComparer.OrdinalIgnoreCase);
        return device with { GroupIds = [.. named.Concat(roots).Select(group => group.Id).Distinct()] };
    }

    // A device that only uses TACACS+ has no protocol here, and needs no secret.
    private static NetworkDevice ReadProtocol(NetworkDevice device, string? cell) =>
        device with { WithoutRadius = cell is null || Values.OneOf(cell, ("RADIUS", false), ("TACACS", true)) };
}

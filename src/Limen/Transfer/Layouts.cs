using System.Globalization;
using System.Text.RegularExpressions;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Text;

namespace Limen.Transfer;

/// <summary>The columns of endpoints, users and devices.</summary>
internal static partial class Layouts
{
    private const string Remedy = "Format the column as text and enter it again, or write it with colons";

    public static readonly Layout<Endpoint> Endpoints = new(
        [
            new("mac", (endpoint, _) => endpoint.Name, (endpoint, _, _) => endpoint) { Aliases = ["MAC address"] },
            new("group", (endpoint, config) => config.All<EndpointGroup>().Find(endpoint.GroupId)!.Name, Memberships.PlaceIn)
            {
                Field = "groupId",
            },
            Description<Endpoint>(),
        ],
        StartEndpoint);

    public static readonly Layout<User> Users = new(
        [
            Name<User>("user name"),
            new("password", (user, _) => user.Password?.Reveal() ?? "", (user, cell, _) => user with
            {
                Password = ReadSecret(cell) ?? user.Password,
            })
            {
                IsSecret = true,
            },
            new("groups", (user, config) => string.Join(';', Memberships.GroupsOf(user, config)), Memberships.PlaceIn)
            {
                Field = "identityGroups",
                Aliases = ["group"],
            },
            new("enabled", (user, _) => Write(user.Enabled),
                (user, cell, _) => user with { Enabled = ReadBoolean(cell) ?? user.Enabled })
            {
                NeededBy = user => !user.Enabled,
            },
            Description<User>(),
        ],
        StartByName<User>);

    public static readonly Layout<NetworkDevice> Devices = new(
        [
            Name<NetworkDevice>("device name"),
            new(
                "address",
                (device, _) => string.Join(';', device.Networks.Select(Addresses.Format)),
                (device, cell, _) => device with { Networks = ReadNetworks(cell) })
            {
                Aliases = ["addresses", "IP address"],
            },
            new("secret", (device, _) => device.SharedSecret?.Reveal() ?? "", (device, cell, _) => device with
            {
                SharedSecret = ReadSecret(cell) ?? device.SharedSecret,
            })
            {
                IsSecret = true,
                Aliases = ["shared secret"],
            },
            new(
                "coa_port",
                (device, _) => device.CoaPort?.ToString(CultureInfo.InvariantCulture) ?? "",
                (device, cell, _) => device with { CoaPort = cell.Length == 0 ? null : Values.Port(cell) })
            {
                Field = "coaPort",
            },
            new("vendor", (device, _) => device.Vendor, (device, cell, _) => device with
            {
                Vendor = cell.Length == 0 ? NetworkDevice.DefaultVendor : cell.ToLowerInvariant(),
            }),
            new(
                "require_message_authenticator",
                (device, _) => Write(device.RequireMessageAuthenticator),
                (device, cell, _) => device with { RequireMessageAuthenticator = ReadBoolean(cell) })
            {
                NeededBy = device => device.RequireMessageAuthenticator is not null,
            },
            Description<NetworkDevice>(),
        ],
        StartByName<NetworkDevice>);

    public static FormatException RefuseNumber(string mac) =>
        Values.Refuse(mac, $"is a MAC that a spreadsheet turned into a number, which can lose digits. {Remedy}");

    private static Column<T> Name<T>(string alias) where T : Entity =>
        new("name", (entity, _) => entity.Name, (entity, _, _) => entity) { Aliases = [alias] };

    private static Column<T> Description<T>() where T : Entity => new(
        "description",
        (entity, _) => entity.Description ?? "",
        (entity, cell, _) => entity with { Description = cell.Length == 0 ? null : cell })
    {
        NeededBy = entity => !string.IsNullOrEmpty(entity.Description),
    };

    public static T StartByName<T>(string name, ConfigSnapshot config) where T : Entity, new() =>
        config.All<T>().Find(name) ?? new T { Name = name };

    private static Endpoint StartEndpoint(string cell, ConfigSnapshot config)
    {
        // The two ways in which people make Excel keep a MAC as text, which end up in the file.
        var text = cell is ['=', '"', .. var quoted, '"'] ? quoted : cell.TrimStart('\'');
        var mac = MacAddress.ParseOrNull(text) ?? text switch
        {
            _ when SpreadsheetNumber().IsMatch(text) => throw RefuseNumber(text),
            { Length: < 12 } when text.All(char.IsAsciiDigit) =>
                throw Values.Refuse(
                    text, $"is too short: a spreadsheet took it for a number and dropped its leading zeros. {Remedy}"),
            _ => Values.Mac(text),
        };
        return (config.FindEndpoint(mac) ?? new() { Mac = mac }) with { Seen = false };
    }

    public static ValueList<System.Net.IPNetwork> ReadNetworks(string cell) =>
        [.. Values.List(cell.Replace(' ', ';')).Select(Values.Network).Distinct()];

    public static Secret? ReadSecret(string cell) => cell switch
    {
        _ when string.IsNullOrWhiteSpace(cell) => null,
        _ when cell.All(c => c == '*') =>
            throw new FormatException(
                "it holds only asterisks, which hide a secret. Give the secret, or leave it empty to keep it"),
        _ => new(cell),
    };

    private static bool? ReadBoolean(string cell) => cell.Length == 0 ? null : Values.Boolean(cell);

    public static string Write(bool? value) => value switch { true => "true", false => "false", null => "" };

    [GeneratedRegex("^[0-9]+([.,][0-9]+)?[Ee][+][0-9]+$|^[0-9]+[.,]0+$|^[0-9][.,][0-9]+[Ee][0-9]+$")]
    private static partial Regex SpreadsheetNumber();
}

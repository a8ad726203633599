using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Core.Policy;
using Limen.Web.Ers.Model;
using static Limen.Web.PolicyApi.NetworkAccess.PolicyCalls;

namespace Limen.Web.PolicyApi.NetworkAccess;

/// <summary><c>network-condition</c>: named lists of endpoints or of devices. Ports and CLI/DNIS are refused.</summary>
internal sealed class NetworkConditionCalls : IOpenApiCalls
{
    private const string Path = "network-condition";
    private const string OfEndpoints = "EndstationCondition", OfDevices = "DeviceCondition";
    private const string Ips = "ipAddrList", Macs = "macAddrList", Devices = "deviceList", Groups = "deviceGroupList";
    private const string Numbers = "cliDnisList";

    private static readonly ErsField[] Lists =
        [.. new[] { Ips, Macs, Devices, Groups, Numbers }.Select(name => ErsField.List(name, "", ErsField.Text("item")))];

    // Some releases nest the lists under "conditions".
    private static readonly ErsField Fields = Shape(
    [
        ErsField.Text("name"),
        ErsField.Text("description"),
        ErsField.Choice("conditionType", [OfEndpoints, OfDevices]) with { Required = true },
        ErsField.List("conditions", "", Shape(Lists)),
        .. Lists,
    ]);

    public void Map(OpenApiRoutes routes)
    {
        const string All = Root + Path, One = All + "/{id}";
        routes.Get(All, call =>
        {
            var config = call.Config;
            return call.EnvelopeAsync(config.All<NetworkCondition>().ToArray(condition => Write(call, condition, config)));
        });
        routes.Get(One, call =>
        {
            var config = call.Config;
            return call.EnvelopeAsync(Write(call, call.Find<NetworkCondition>(config), config));
        });
        routes.Post(All, call => SaveAsync(call, _ => new()));
        routes.Put(One, call => SaveAsync(call, config => call.Find<NetworkCondition>(config)));
        routes.Delete(One, call => call.RemoveAsync(edit => edit.Remove(call.Find<NetworkCondition>(edit.Config))));
    }

    private static Task SaveAsync(OpenApiCall call, Func<ConfigSnapshot, NetworkCondition> start) => call.SaveAsync(
        (sent, edit, mistakes) => edit.Put(Change(start(edit.Config), Read(sent, Fields, edit, mistakes))).Id,
        (id, config) => Write(call, config.All<NetworkCondition>().Find(id)!, config));

    private static NetworkCondition Change(NetworkCondition old, Submission sent)
    {
        IEnumerable<string> Entries(string list) =>
            sent.Document.Items("conditions").Prepend(sent.Document).SelectMany(part => part.Items(list), (_, e) => (string)e!);

        var ofDevices = sent.Document.Text("conditionType") == OfDevices;
        string[] foreign = ofDevices ? [Numbers, Macs] : [Numbers, Devices, Groups];
        foreach (var list in foreign.Where(list => Entries(list).Any()))
        {
            sent.Mistakes.Add(list, list == Numbers ? "Limen does not test CLI and DNIS" : "it is not for this conditionType");
        }

        return old with
        {
            Name = sent.Name,
            Description = sent.Document.Text("description"),
            OfDevices = ofDevices,
            Addresses = [.. Entries(Ips)],
            Macs = [.. Entries(Macs).Select(text => ReadMac(text, sent.Mistakes))],
            DeviceIds = [.. Entries(Devices).Select(name => sent.Named<NetworkDevice>(Devices, name)).OfType<Guid>()],
            DeviceGroupIds = [.. Entries(Groups).Select(name => sent.Named<DeviceGroup>(Groups, name)).OfType<Guid>()],
        };
    }

    // ISE pairs an endpoint's MAC with a destination's, which may be -ANY-.
    private static MacAddress ReadMac(string text, Mistakes mistakes)
    {
        if (!MacAddress.TryParse(text.Split(',', StringSplitOptions.TrimEntries) is [var own, "-ANY-"] ? own : text, out var mac))
        {
            mistakes.Add(Macs, $"'{text}' is not a MAC address");
        }

        return mac;
    }

    private static JsonObject Write(OpenApiCall call, NetworkCondition condition, ConfigSnapshot config) => new()
    {
        ["conditionType"] = condition.OfDevices ? OfDevices : OfEndpoints,
        ["id"] = condition.Id,
        ["name"] = condition.Name,
        ["description"] = condition.Description,
        [Ips] = condition.Addresses.ToArray(address => address),
        [Macs] = condition.Macs.ToArray(mac => mac.ToString()),
        [Devices] = condition.DeviceIds.ToArray(id => config.Find(id)!.Name),
        [Groups] = condition.DeviceGroupIds.ToArray(id => config.Find(id)!.Name),
        ["link"] = call.Link($"{Path}/{condition.Id}"),
    };
}

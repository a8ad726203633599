using System.CommandLine;
using Limen.Core.Identities;
using Limen.Text;
using Limen.Transfer;

namespace Limen.Commands;

internal static class EndpointCommands
{
    public static Command Create() => new("endpoint", "The printers, phones and other endpoints that MAB admits")
    {
        Add(),
        EntityVerbs.List<Endpoint>(
            ("MAC", (endpoint, _) => endpoint.Name),
            ("GROUP", (endpoint, config) => config.All<EndpointGroup>().Find(endpoint.GroupId)!.Name),
            ("PROFILE", (endpoint, config) => endpoint.ProfileId is { } id ? config.Find(id)!.Name : ""),
            ("NOTE", (endpoint, _) =>
                endpoint.Findings?.Spoofing is not null ? "possibly spoofed" : endpoint.Seen ? "seen, not enrolled" : "")),
        EntityVerbs.Remove<Endpoint>("MAC"),
    };

    private static Verb Add()
    {
        var mac = Inputs.Word("MAC", "Its MAC address, in any common spelling");
        var group = Inputs.Flag("--group", "GROUP", "Its group, which is made if it does not exist. Default: Unknown");
        return new("add", "Enrol an endpoint", [mac, group], call =>
        {
            var endpoint = new Endpoint { Mac = Call.Parse("MAC", call.Get(mac), Values.Mac) };
            return EntityVerbs.AddAsync(call, edit => Memberships.PlaceIn(endpoint, call.Get(group) ?? "", edit));
        });
    }
}

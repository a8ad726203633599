using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Text;

namespace Limen.Transfer;

/// <summary>Groups by name, as commands and tables give them. A group that does not exist is made.</summary>
internal static class Memberships
{
    /// <summary>A pasted name may hold no-break spaces, and would make a twin of a group such as Blocked List.</summary>
    public static string Spelling<T>(string name, ConfigSnapshot config) where T : Entity =>
        name.Contains('\u00A0') && config.All<T>().Find(name) is null ? name.Replace('\u00A0', ' ') : name;

    public static T Ensure<T>(string name, ConfigEdit edit) where T : Entity, new() =>
        edit.Ensure<T>(Spelling<T>(name, edit.Config));

    public static Endpoint PlaceIn(Endpoint endpoint, string group, ConfigEdit edit)
    {
        var id = group.Length == 0 ? EndpointGroup.UnknownId : Ensure<EndpointGroup>(group, edit).Id;
        return id == endpoint.GroupId ? endpoint : endpoint with { GroupId = id, StaticGroup = id != EndpointGroup.UnknownId };
    }

    public static User PlaceIn(User user, string groups, ConfigEdit edit) =>
        user with { GroupIds = [.. Values.List(groups).Select(name => Ensure<UserGroup>(name, edit).Id).Distinct()] };

    /// <summary>What a cell can make by naming it: groups, a profile, custom attributes.</summary>
    public static IEnumerable<Guid> ReferencesOf(Entity member) => member switch
    {
        Endpoint endpoint =>
        [
            endpoint.GroupId,
            endpoint.ProfileId ?? endpoint.GroupId,
            .. endpoint.CustomValues.Select(custom => custom.AttributeId),
        ],
        NetworkDevice device => device.GroupIds,
        User user => user.GroupIds,
        _ => [],
    };

    public static IEnumerable<string> GroupsOf(User user, ConfigSnapshot config) =>
        user.GroupIds.Select(id => config.All<UserGroup>().Find(id)!.Name);
}

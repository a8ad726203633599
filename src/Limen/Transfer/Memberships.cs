using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Text;

namespace Limen.Transfer;

/// <summary>Groups by name, as commands and tables give them. A group that does not exist is made.</summary>
internal static class Memberships
{
    public static Endpoint PlaceIn(Endpoint endpoint, string group, ConfigEdit edit)
    {
        var id = group.Length == 0 ? EndpointGroup.UnknownId : edit.Ensure<EndpointGroup>(group).Id;
        return id == endpoint.GroupId ? endpoint : endpoint with { GroupId = id, StaticGroup = id != EndpointGroup.UnknownId };
    }

    public static User PlaceIn(User user, string groups, ConfigEdit edit) =>
        user with { GroupIds = [.. Values.List(groups).Select(name => edit.Ensure<UserGroup>(name).Id).Distinct()] };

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

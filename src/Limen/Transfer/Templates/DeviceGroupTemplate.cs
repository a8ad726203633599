using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Text;
using static Limen.Transfer.Templates.Template<Limen.Core.Devices.DeviceGroup>;

namespace Limen.Transfer.Templates;

/// <summary>ISE's template for device groups. The last two columns follow from the name, and are only checked.</summary>
internal static class DeviceGroupTemplate
{
    public static readonly Layout<DeviceGroup> Layout = new(
        [
            Column("Name:String(100):Required", "name", (group, _) => group.Name, (group, _, edit) =>
                group with { Name = MakeRoomFor(group.Name, edit) }),
            Cell("Description:String(1024)", "description", g => g.Description, (g, cell) => g with { Description = cell }),
            Cell("Type:String(64):Required", "type", group => group.Tree, (group, cell) =>
                cell?.Equals(group.Tree, StringComparison.OrdinalIgnoreCase) ?? true
                    ? group
                    : throw Values.Refuse(cell, "is not the first part of the name")),
            Flag("Is Root:Boolean(true|false):Required", group => Layouts.Write(group.IsRoot), (group, isRoot) =>
                isRoot == group.IsRoot ? group : throw new FormatException("a group is a root if its name has just two parts")),
        ],
        (name, config) => Layouts.StartByName<DeviceGroup>(Memberships.Spelling<DeviceGroup>(name, config), config))
    {
        IsTemplate = true,
    };

    /// <summary>
    /// Makes the groups above this name, and returns it. A bad name is refused first, or they would be bad too.
    /// </summary>
    public static string MakeRoomFor(string name, ConfigEdit edit)
    {
        var parts = name.Split('#');
        if (parts.Length < 2 || parts.Any(part => part.Length == 0 || part != part.Trim() || part.Any(char.IsControl)))
        {
            throw Values.Refuse(name, "is not the path of a device group, such as Location#All Locations#Berlin");
        }

        DeviceGroup.EnsureAncestors(name, edit);
        return name;
    }
}

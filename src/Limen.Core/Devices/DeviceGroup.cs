using Limen.Core.Configuration;

namespace Limen.Core.Devices;

/// <summary>A place in a tree of devices. Its name is its whole path: <c>Location#All Locations#Berlin</c>.</summary>
public sealed record DeviceGroup : Entity
{
    public const int MaxNameLength = 100;

    public static readonly Guid AllDeviceTypesId = new("70c79c30-8bff-11e6-996c-525400b48521");
    public static readonly Guid AllLocationsId = new("70836740-8bff-11e6-996c-525400b48521");
    public static readonly Guid NoIpsecId = StableId.Of("device-group/IPSEC/No");

    /// <summary>The first segment of the name.</summary>
    public string Tree => Name.Split('#')[0];

    public bool IsRoot => Name.AsSpan().Count('#') == 1;

    /// <summary>Makes the groups above <paramref name="name"/> that do not exist yet.</summary>
    public static void EnsureAncestors(string name, ConfigEdit edit)
    {
        var parts = name.Split('#');
        for (var length = 2; length < parts.Length && name.Length <= MaxNameLength; length++)
        {
            edit.Ensure<DeviceGroup>(string.Join('#', parts[..length]));
        }
    }

    internal override bool ShapesItsUsers => true;

    internal override void ValidateLeaving(Validator check)
    {
        var groups = check.Config.All<DeviceGroup>();
        if (groups.Find(Name) is null && groups.StartingWith($"{Name}#") is [var child, ..])
        {
            check.Report(ProblemKind.InUse, "", $"it is still used by device group '{child.Name}'");
        }
    }

    internal override void Validate(Validator check)
    {
        check.Name(Name, MaxNameLength);
        check.That(
            Name.Split('#') is { Length: > 1 } parts && !parts.Any(string.IsNullOrWhiteSpace),
            "name",
            "a device group is named by its path, such as Location#All Locations#Berlin");
    }
}

using Limen.Core.Configuration;

namespace Limen.Core.Devices;

/// <summary>A place in a tree of devices. Its name is its whole path: <c>Location#All Locations#Berlin</c>.</summary>
public sealed record DeviceGroup : Entity
{
    public const int MaxNameLength = 100;

    public static readonly Guid AllDeviceTypesId = new("70c79c30-8bff-11e6-996c-525400b48521");
    public static readonly Guid AllLocationsId = new("70836740-8bff-11e6-996c-525400b48521");

    internal override void Validate(Validator check)
    {
        check.Name(Name, MaxNameLength);
        check.That(
            Name.Split('#') is { Length: > 1 } parts && !parts.Any(string.IsNullOrWhiteSpace),
            "name",
            "a device group is named by its path, such as Location#All Locations#Berlin");
    }
}

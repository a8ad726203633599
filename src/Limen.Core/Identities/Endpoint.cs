using System.Text.Json.Serialization;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Posture;
using Limen.Core.Profiling;

namespace Limen.Core.Identities;

/// <summary>A laptop, phone or printer, known by its MAC. MAB admits it unless it was only <see cref="Seen"/>.</summary>
public sealed record Endpoint : Entity
{
    private static readonly Traits Plain = new(EndpointGroup.UnknownId);

    private readonly Traits _traits = Plain;

    public MacAddress Mac { get; init; }

    [JsonIgnore]
    public override string Name => Mac.ToString();

    public Guid GroupId
    {
        get => _traits.GroupId;
        init => _traits = value == GroupId ? _traits : Interner.Share(_traits with { GroupId = value });
    }

    /// <summary>Whether an operator chose the group.</summary>
    public bool StaticGroup
    {
        get => _traits.StaticGroup;
        init => _traits = value == StaticGroup ? _traits : Interner.Share(_traits with { StaticGroup = value });
    }

    public Guid? ProfileId
    {
        get => _traits.ProfileId;
        init => _traits = value == ProfileId ? _traits : Interner.Share(_traits with { ProfileId = value });
    }

    /// <summary>Whether an operator chose the profile.</summary>
    public bool StaticProfile
    {
        get => _traits.StaticProfile;
        init => _traits = value == StaticProfile ? _traits : Interner.Share(_traits with { StaticProfile = value });
    }

    /// <summary>Nobody enrolled it: the network showed it. MAB does not admit it, and it is purged in time.</summary>
    public bool Seen
    {
        get => _traits.Seen;
        init => _traits = value == Seen ? _traits : Interner.Share(_traits with { Seen = value });
    }

    public Findings? Findings { get; init; }

    /// <summary>The user who registered it.</summary>
    public string? PortalUser
    {
        get => _traits.PortalUser;
        init => _traits = value == PortalUser ? _traits : Interner.Share(_traits with { PortalUser = value });
    }

    /// <summary>What an inventory says of it, such as its vendor and serial number. In order of name.</summary>
    public ValueList<NamedValue> Asset
    {
        get => _traits.Asset;
        init => _traits = value == Asset ? _traits : Interner.Share(_traits with { Asset = value });
    }

    /// <summary>In order of the attribute's id. None is empty.</summary>
    public ValueList<CustomValue> CustomValues
    {
        get => _traits.CustomValues;
        init => _traits = value == CustomValues ? _traits : Interner.Share(_traits with { CustomValues = value });
    }

    internal override IEnumerable<Guid> References => (ProfileId, CustomValues.Count) switch
    {
        (null, 0) => [GroupId],
        (null, _) => [GroupId, .. CustomValues.Select(custom => custom.AttributeId)],
        ({ } profile, _) => [GroupId, profile, .. CustomValues.Select(custom => custom.AttributeId)],
    };

    /// <summary>A copy with one custom attribute set, or unset by an empty value. A new name is declared as text.</summary>
    public Endpoint WithCustomValue(string name, string value, ConfigEdit edit)
    {
        var attribute = value.Length == 0 ? edit.Config.All<CustomField>().Find(name) : edit.Ensure<CustomField>(name);
        return attribute is null ? this : this with
        {
            CustomValues =
            [
                .. CustomValues.Where(custom => custom.AttributeId != attribute.Id)
                    .Concat(value.Length == 0 ? [] : [new(attribute.Id, value)])
                    .OrderBy(custom => custom.AttributeId),
            ],
        };
    }

    // Adding an endpoint that was seen before enrols that one, and so does assigning it to a group or a profile.
    internal override Entity Stamp(Entity? before, ConfigEdit edit) =>
        before is null && !Seen && edit.Config.FindEndpoint(Mac) is { Seen: true } seen
            ? this with
            {
                Id = seen.Id,
                Findings = seen.Findings,
                ProfileId = StaticProfile ? ProfileId : ProfileId ?? seen.ProfileId,
                GroupId = StaticGroup || GroupId != EndpointGroup.UnknownId ? GroupId : seen.GroupId,
            }
        : Seen && (StaticGroup || StaticProfile) ? this with { Seen = false }
        : this;

    internal override int CompareName(Entity other) => Mac.Value.CompareTo(((Endpoint)other).Mac.Value);

    internal override void Validate(Validator check)
    {
        check.That(Mac.IsOneDevice, "mac", $"{Mac} is not the address of any one device");
        check.Exists<EndpointGroup>("groupId", GroupId);
        check.Exists<EndpointProfile>("profileId", ProfileId);
        PostureReport.Validate(Findings?.Reports ?? [], check);
        check.Text("portalUser", PortalUser, User.MaxNameLength);
        foreach (var (name, value) in Asset.Span)
        {
            check.Text(name, value, Validator.DefaultNameLength);
        }

        foreach (var (id, value) in CustomValues.Span)
        {
            var attribute = check.Config.All<CustomField>().Find(id);
            var (field, expectation) = ($"customAttributes.{attribute?.Name}", attribute?.Expectation(value));
            check.Exists<CustomField>("customAttributes", id);
            check.Text(field, value, CustomField.MaxValueLength);
            check.That(expectation is null, field, $"it must be {expectation}");
        }
    }

    /// <summary>What most endpoints have in common with many others. Sharing it saves 56 MB in a million.</summary>
    private sealed record Traits(
        Guid GroupId,
        bool StaticGroup = false,
        Guid? ProfileId = null,
        bool StaticProfile = false,
        bool Seen = false,
        string? PortalUser = null,
        ValueList<NamedValue> Asset = default,
        ValueList<CustomValue> CustomValues = default);
}

using System.Text.Json.Serialization;
using Limen.Core.Configuration;

namespace Limen.Core.Identities;

/// <summary>A laptop, phone or printer, known by its MAC. MAB admits it because it is listed here.</summary>
public sealed record Endpoint : Entity
{
    public MacAddress Mac { get; init; }

    [JsonIgnore]
    public override string Name => Mac.ToString();

    public Guid GroupId { get; init; } = EndpointGroup.UnknownId;

    /// <summary>Whether an operator chose the group.</summary>
    public bool StaticGroup { get; init; }

    internal override IEnumerable<Guid> References => [GroupId];

    internal override int CompareName(Entity other) => Mac.Value.CompareTo(((Endpoint)other).Mac.Value);

    internal override void Validate(Validator check)
    {
        check.That(Mac.Value is not (0 or 0xFFFF_FFFF_FFFF), "mac", $"{Mac} is not the address of any one device");
        check.Exists<EndpointGroup>("groupId", GroupId);
    }
}

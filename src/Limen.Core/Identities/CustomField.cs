using System.Globalization;
using Limen.Core.Configuration;
using Limen.Core.Devices;

namespace Limen.Core.Identities;

/// <summary>What a custom attribute may hold.</summary>
public enum AttributeKind
{
    Text,
    Integer32,
    Integer64,
    Number,
    TrueOrFalse,
    Address,
    Date,
}

/// <summary>An endpoint's value for an <see cref="CustomField"/>.</summary>
public readonly record struct CustomValue(Guid AttributeId, string Value);

/// <summary>Declares a custom attribute of endpoints, such as an owner or an asset tag.</summary>
public sealed record CustomField : Entity
{
    /// <summary>Also the most that one user may have. Every answer about an endpoint lists them all.</summary>
    public const int MaxCount = 100;

    public const int MaxValueLength = 1024;

    public AttributeKind Kind { get; init; }

    /// <summary>What the value would have to be, or null if it will do.</summary>
    internal string? Expectation(string value) => Kind switch
    {
        AttributeKind.Integer32 when !int.TryParse(value, CultureInfo.InvariantCulture, out _) => "a whole number of 32 bits",
        AttributeKind.Integer64 when !long.TryParse(value, CultureInfo.InvariantCulture, out _) => "a whole number",
        AttributeKind.Number when !double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out _) => "a number",
        AttributeKind.TrueOrFalse when !bool.TryParse(value, out _) => "true or false",
        AttributeKind.Address when !Addresses.TryParse(value, out _) => "an IP address",
        AttributeKind.Date when !DateOnly.TryParseExact(value, "yyyy-MM-dd", out _) => "a date such as 2026-03-01",
        _ => null,
    };

    internal override bool ShapesItsUsers => true;

    internal override void Validate(Validator check)
    {
        check.Name(Name);
        check.That(
            check.Config.All<CustomField>().Count <= MaxCount, "name", $"there may be {MaxCount} custom attributes at most");
        var misfit = Kind == AttributeKind.Text ? null : check.Config.All<Endpoint>().Using(Id)
            .FirstOrDefault(endpoint =>
                endpoint.CustomValues.Any(custom => custom.AttributeId == Id && Expectation(custom.Value) is not null));
        check.That(misfit is null, "attributeType", $"the value that {misfit?.Name} has is not of this type");
    }
}

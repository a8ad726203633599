using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>A security group tag (SGT): a number that the network carries with an endpoint's traffic.</summary>
public sealed record SecurityGroup : Entity
{
    public const int MaxNameLength = 32;
    public const int LeastValue = 2;
    public const int MostValue = 65519;

    /// <summary>Stands for every tag. It can be fetched, but lists leave it out.</summary>
    public static readonly Guid AnyId = new("92bb1950-8c01-11e6-996c-525400b48521");

    public int Value { get; init; }

    /// <summary>Counts the changes of <see cref="Value"/>.</summary>
    public int Generation { get; init; }

    internal static IEnumerable<SecurityGroup> BuiltIn =>
    [
        new() { Id = new("92adf9f0-8c01-11e6-996c-525400b48521"), Name = "Unknown", Value = 0 },
        new() { Id = new("947832a0-8c01-11e6-996c-525400b48521"), Name = "TrustSec_Devices", Value = 2 },
        .. new[]
        {
            "Network_Services", "Employees", "Contractors", "Guests", "Production_Users", "Developers", "Auditors",
            "Point_of_Sale_Systems", "Production_Servers", "Development_Servers", "Test_Servers", "PCI_Servers", "BYOD",
        }.Select((name, index) => Named(name, 3 + index)),
        Named("Quarantined_Systems", 255),
        new() { Id = AnyId, Name = "ANY", Value = 65535 },
    ];

    /// <summary>The lowest value that no tag has.</summary>
    public static int FreeValue(ConfigSnapshot config) =>
        Enumerable.Range(LeastValue, MostValue).Except(config.All<SecurityGroup>().Select(group => group.Value)).First();

    internal override Entity Stamp(Entity? before, ConfigEdit edit) =>
        before is SecurityGroup old ? this with { Generation = old.Generation + (old.Value == Value ? 0 : 1) } : this;

    internal override void Validate(Validator check)
    {
        check.Name(Name, MaxNameLength);
        check.That(Name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_'), "name", "it may hold only letters, digits and _");
        check.Text("description", Description, 256, multiline: true);
        if (!BuiltIn.Any(group => group.Id == Id && group.Value == Value))
        {
            check.Range("value", Value, LeastValue, MostValue);
        }

        if (check.Config.All<SecurityGroup>().FirstOrDefault(other => other.Value == Value && other.Id != Id) is { } holder)
        {
            check.Report(ProblemKind.Duplicate, "value", $"{Value} already exists as the value of '{holder.Name}'");
        }
    }

    private static SecurityGroup Named(string name, int value) =>
        new() { Id = StableId.Of($"security-group/{name}"), Name = name, Value = value };
}

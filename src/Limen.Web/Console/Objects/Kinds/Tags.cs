using Limen.Core.Configuration;
using Limen.Core.Policy;

namespace Limen.Web.Console.Objects.Kinds;

internal sealed class Tags() : ObjectKind<SecurityGroup>("/tags", "Security group tags", "tag")
{
    public override string Lead => "Numbers that a rule gives an endpoint, and that the network carries with its traffic.";

    public override IReadOnlyList<string> Headings => ["Value"];

    public override Entity Blank(ConfigSnapshot config) => new SecurityGroup { Value = SecurityGroup.FreeValue(config) };

    protected override Cell[] Cells(SecurityGroup entity, ConfigSnapshot config) => [$"{entity.Value}"];

    protected override Section[] Form(SecurityGroup entity, ConfigSnapshot config) =>
    [
        new(null,
        [
            Ask.Name,
            Ask.Number("value", "Value", tag => tag.Value, (tag, value) => tag with { Value = value ?? throw Typed.Missing() })
                with { Help = $"{SecurityGroup.LeastValue} to {SecurityGroup.MostValue}." },
            Ask.Description,
        ]),
    ];
}

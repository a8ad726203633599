using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Policy;
using Limen.Core.Profiling;

namespace Limen.Web.Console.Objects.Kinds;

internal sealed class Profiles() : ObjectKind<EndpointProfile>("/profiles", "Profiles", "profile")
{
    private const int SpareChecks = 2;

    private static readonly ProfileCheck NoCheck = new("", "equals", [], 10);

    public override string Lead => "Kinds of endpoint, and the clues by which Limen tells them apart.";

    public override IReadOnlyList<string> Headings => ["Within", "Class", "Checks", "Endpoints"];

    // A check with only its clue or only its values stays, so that validation says what it lacks.
    public override Entity Finish(Entity entity) => (EndpointProfile)entity with
    {
        Checks = [.. ((EndpointProfile)entity).Checks.Where(check => check.Clue.Length > 0 || check.Values.Count > 0)],
    };

    protected override Cell[] Cells(EndpointProfile entity, ConfigSnapshot config) =>
    [
        NameOf(entity.ParentId, config),
        entity.ClassIn(config),
        $"{entity.Checks.Count}",
        Members<Endpoint>(entity, config, "/endpoints"),
    ];

    protected override Section[] Form(EndpointProfile entity, ConfigSnapshot config) =>
    [
        new(null,
        [
            Ask.Name,
            Ask.Reference("parentId", "Within", "No other profile", config.All<EndpointProfile>().Where(p => p.Id != entity.Id),
                p => p.ParentId, (p, id) => p with { ParentId = id }) with { Help = "It fits only if that profile does." },
            Ask.Text("class", "Class", p => p.Class, (p, text) => p with { Class = text })
                with { Help = "Such as Printer. Empty takes that of the profile above. A change of class looks like spoofing." },
            Ask.Number("minimumCertainty", "Minimum certainty",
                p => p.MinimumCertainty, (p, least) => p with { MinimumCertainty = least ?? throw Typed.Missing() }),
            Ask.Flag("generic", "Many classes of device look like this at first",
                p => p.Generic, (p, on) => p with { Generic = on }),
            Ask.Description,
        ]),
        new(
            "Checks",
            [.. Enumerable.Range(0, entity.Checks.Count + SpareChecks).SelectMany(Check)],
            "A check adds its certainty if the clue fits any of its values, one on each line; spaces count. "
                + "To remove a check, empty its clue and its values. Saving makes room for more.",
            "checks"),
    ];

    private Input[] Check(int index)
    {
        ProfileCheck Of(EndpointProfile profile) => profile.Checks.ElementAtOrDefault(index) ?? NoCheck;

        EndpointProfile With(EndpointProfile profile, ProfileCheck check) => profile with
        {
            Checks =
            [
                .. Enumerable.Range(0, Math.Max(profile.Checks.Count, index + 1))
                    .Select(each => each == index ? check : profile.Checks.ElementAtOrDefault(each) ?? NoCheck),
            ],
        };

        var number = index + 1;
        return
        [
            Ask.Choice($"clue{number}", $"Clue {number}", Typed.Options(ClueNames.All).Prepend(("", "")),
                p => Of(p).Clue, (p, clue) => With(p, Of(p) with { Clue = clue ?? "" })),
            Ask.Choice($"test{number}", $"Test {number}", Typed.Options(Operators.Names),
                p => Of(p).Operator, (p, name) => With(p, Of(p) with { Operator = name ?? "" })),
            Ask.Raw($"values{number}", $"Values {number}", p => string.Join('\n', Of(p).Values),
                (p, text, _) => With(p, Of(p) with { Values = [.. Typed.Lines(text)] })) with { Type = "textarea" },
            Ask.Number($"certainty{number}", $"Certainty {number}",
                p => Of(p).Certainty, (p, certainty) => With(p, Of(p) with { Certainty = certainty ?? 0 })),
        ];
    }
}

internal sealed class LogicalProfiles() : ObjectKind<LogicalProfile>("/profiles/logical", "Logical profiles", "logical profile")
{
    public override string Lead => "One name for several profiles, such as Printers, for use in the policy's rules.";

    public override IReadOnlyList<string> Headings => ["Classes", "Profiles"];

    protected override Cell[] Cells(LogicalProfile entity, ConfigSnapshot config) =>
        [string.Join(", ", entity.Classes), string.Join(", ", entity.ProfileIds.Select(id => NameOf(id, config)))];

    protected override Section[] Form(LogicalProfile entity, ConfigSnapshot config) =>
    [
        new(null,
        [
            Ask.Name,
            Ask.Description,
            Ask.References("profiles", "Profiles", config.All<EndpointProfile>(),
                l => l.ProfileIds, (l, ids) => l with { ProfileIds = ids }),
            Ask.Lines("classes", "Classes", l => l.Classes, name => name, name => name, (l, names) => l with { Classes = names })
                with { Help = "One on each line. Every profile of these classes is a member, also one that is added later." },
        ]),
    ];
}

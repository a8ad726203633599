using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Profiling;

namespace Limen.Web.Console.Objects.Kinds;

internal sealed class Endpoints() : ObjectKind<Endpoint>("/endpoints", "Endpoints", "endpoint")
{
    private const string NoProfile = "none";

    public override string Lead => "Laptops, phones and printers, known by their MAC. MAB admits those that are enrolled.";

    public override string NameHeading => "MAC";

    public override IReadOnlyList<string> Headings => ["Status", "Group", "Profile"];

    public override string FileHeader => "mac,group,description";

    public override IReadOnlyList<BulkAction> Actions =>
    [
        Action("Move to group", "Moved", (e, group) => e with { GroupId = group, StaticGroup = true }, takesGroup: true),
        Action("Enrol", "Enrolled", (e, _) => e with { Seen = false }),
    ];

    public override string TimelineOf(Entity entity) => $"/endpoint/{entity.Name}";

    public override IReadOnlyList<Entity> Groups(ConfigSnapshot config) => config.All<EndpointGroup>();

    public override string Spell(string search) =>
        MacAddress.ParseOrNull(search)?.ToString()
        ?? (search.Where(c => !":-. ".Contains(c)).ToArray() is [_, ..] digits && digits.All(char.IsAsciiHexDigit)
            ? string.Join(':', digits.Chunk(2).Select(pair => new string(pair)))
            : search);

    protected override Cell[] Cells(Endpoint entity, ConfigSnapshot config) =>
    [
        entity.Findings?.Spoofing is not null ? new Cell("Possibly spoofed", Tone: "bad")
            : entity.Seen ? new Cell("Only seen", Tone: "")
            : new Cell("Enrolled", Tone: "good"),
        NameOf(entity.GroupId, config),
        NameOf(entity.ProfileId, config),
    ];

    protected override Section[] Form(Endpoint entity, ConfigSnapshot config) =>
    [
        new(null,
        [
            .. Identity(entity),
            Ask.Reference(
                "groupId",
                "Group",
                Automatic(entity.StaticGroup ? null : entity.GroupId, config),
                Groups(config),
                e => e.StaticGroup ? e.GroupId : null,
                (e, id) => e with { GroupId = id ?? EndpointGroup.UnknownId, StaticGroup = id is not null })
                with { Help = entity.Seen ? "Choosing a group or a profile enrols the endpoint." : null },
            Ask.Choice(
                "profileId",
                "Profile",
                Typed.Options(config.All<EndpointProfile>()).Prepend((NoProfile, "None")).Prepend(
                    ("", Automatic(entity.StaticProfile ? null : entity.ProfileId, config))),
                e => e.StaticProfile ? e.ProfileId?.ToString() ?? NoProfile : null,
                (e, id) => e with { ProfileId = id is null or NoProfile ? null : Typed.Id(id), StaticProfile = id is not null }),
            Ask.Text("portalUser", "Registered by", e => e.PortalUser, (e, user) => e with { PortalUser = user }),
            Ask.Description,
        ]),
        new("Custom attributes",
        [
            .. config.All<CustomField>().Select(Custom),
            Ask.Raw("customAttributes", "New attributes", _ => null, (e, text, edit) => Typed.Lines(text).Select(Typed.Pair)
                .Aggregate(e, (result, pair) => result.WithCustomValue(pair.Name, pair.Value, edit)))
                with { Type = "textarea", Help = "One name = value on each line. Every endpoint then has that field." },
        ]),
    ];

    private static string Automatic(Guid? present, ConfigSnapshot config) =>
        NameOf(present, config) is { } name ? $"Automatic (now {name})" : "Automatic";

    private Input[] Identity(Endpoint endpoint) => endpoint switch
    {
        _ when endpoint.Id == Guid.Empty =>
        [
            Ask.Text("mac", "MAC", _ => null, (e, text) => e with
            {
                Mac = MacAddress.ParseOrNull(text ?? throw Typed.Missing())
                    ?? throw Typed.Refuse(text, "a MAC address such as 02:00:5E:10:00:01"),
            }) with
            {
                Field = "name",
                Help = "In any common spelling.",
            },
        ],
        { Seen: true } =>
            [Ask.Flag("enrolled", "Enrolled, so that MAB admits it", e => !e.Seen, (e, on) => e with { Seen = !on })],
        _ => [],
    };

    private Input Custom(CustomField attribute) => Ask.Raw(
        $"custom-{attribute.Id}",
        attribute.Name,
        e => e.CustomValues.FirstOrDefault(custom => custom.AttributeId == attribute.Id).Value,
        (e, text, edit) => e.WithCustomValue(attribute.Name, text.Trim(), edit)) with
    {
        Field = $"customAttributes.{attribute.Name}",
    };
}

internal sealed class EndpointGroups() : ObjectKind<EndpointGroup>("/endpoint-groups", "Endpoint groups", "endpoint group")
{
    public override string Lead => "Every endpoint is in one group, which the policy's rules can test.";

    public override IReadOnlyList<string> Headings => ["Within", "Endpoints"];

    protected override Cell[] Cells(EndpointGroup entity, ConfigSnapshot config) =>
        [NameOf(entity.ParentId, config), Members<Endpoint>(entity, config, "/endpoints")];

    protected override Section[] Form(EndpointGroup entity, ConfigSnapshot config) =>
    [
        new(null,
        [
            Ask.Name,
            Ask.Reference("parentId", "Within", "No other group", config.All<EndpointGroup>().Where(g => g.Id != entity.Id),
                g => g.ParentId, (g, id) => g with { ParentId = id }),
            Ask.Description,
        ]),
    ];
}

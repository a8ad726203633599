using System.Globalization;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Identities;

namespace Limen.Web.Console.Objects.Kinds;

internal sealed class Users() : ObjectKind<User>("/users", "Users", "user")
{
    private const string DateFormat = "yyyy-MM-dd";

    public override string Lead => "Accounts that log in to the network with a password that Limen keeps.";

    public override IReadOnlyList<string> Headings => ["Status", "Groups", "Full name", "Last day"];

    public override string FileHeader => "name,password,groups,enabled,description";

    public override IReadOnlyList<BulkAction> Actions =>
    [
        Action("Move to group", "Moved", (u, group) => u with { GroupIds = [group] }, takesGroup: true),
        Action("Add to group", "Added", (u, group) => u with { GroupIds = [.. u.GroupIds.Union([group])] }, takesGroup: true),
        Action("Enable", "Enabled", (u, _) => u with { Enabled = true }),
        Action("Disable", "Disabled", (u, _) => u with { Enabled = false }),
    ];

    public override IReadOnlyList<Entity> Groups(ConfigSnapshot config) => config.All<UserGroup>();

    protected override Cell[] Cells(User entity, ConfigSnapshot config) =>
    [
        entity switch
        {
            { Enabled: false } => new Cell("Disabled", Tone: ""),
            { AwaitsPassword: true } => new Cell("Needs a password", Tone: "warn"),
            { MustChangePassword: true } => new Cell("Must change password", Tone: "warn"),
            _ => new Cell("Enabled", Tone: "good"),
        },
        string.Join(", ", entity.GroupIds.Select(id => NameOf(id, config))),
        $"{entity.FirstName} {entity.LastName}".Trim(),
        LastDay(entity),
    ];

    protected override Section[] Form(User entity, ConfigSnapshot config) =>
    [
        new(null,
        [
            Ask.Name,
            Ask.Password("password", "Password", u => u.Password, (u, secret) => u with { Password = secret }),
            Ask.Flag("enabled", "Enabled", u => u.Enabled, (u, on) => u with { Enabled = on }),
            Ask.Flag("changePassword", "Refuse logins until the user has chosen a new password",
                u => u.MustChangePassword, (u, on) => u with { MustChangePassword = on }),
            Ask.References("identityGroups", "Groups", Groups(config), u => u.GroupIds, (u, ids) => u with { GroupIds = ids }),
            Ask.Text("lastDay", "Last day", LastDay, (u, text) => u with { LastDay = text is null ? null : Day(text) })
                with { Type = "date", Help = "The account works until the end of this day, in UTC. Empty means no end." },
        ]),
        new("About the user",
        [
            Ask.Text("firstName", "First name", u => u.FirstName, (u, text) => u with { FirstName = text }),
            Ask.Text("lastName", "Last name", u => u.LastName, (u, text) => u with { LastName = text }),
            Ask.Text("email", "Email", u => u.Email, (u, text) => u with { Email = text }),
            Ask.Description,
            Ask.Lines("customAttributes", "Custom attributes", u => u.CustomAttributes,
                pair => $"{pair.Name} = {pair.Value}", Typed.Pair, WithAttributes)
                    with { Help = "One name = value on each line." },
        ]),
    ];

    private static string? LastDay(User user) => user.LastDay?.ToString(DateFormat, CultureInfo.InvariantCulture);

    private static DateOnly Day(string text) =>
        DateOnly.TryParseExact(text, DateFormat, out var day) ? day : throw Typed.Refuse(text, "a date such as 2026-03-01");

    private static User WithAttributes(User user, ValueList<NamedValue> pairs) =>
        pairs.CountBy(pair => pair.Name).FirstOrDefault(use => use.Value > 1).Key is { } repeated
            ? throw new FormatException($"'{repeated}' is there twice")
            : user with { CustomAttributes = [.. pairs.OrderBy(pair => pair.Name, StringComparer.Ordinal)] };
}

internal sealed class UserGroups() : ObjectKind<UserGroup>("/user-groups", "User groups", "user group")
{
    public override string Lead => "A user may be in several groups, which the policy's rules can test.";

    public override IReadOnlyList<string> Headings => ["Users"];

    protected override Cell[] Cells(UserGroup entity, ConfigSnapshot config) => [Members<User>(entity, config, "/users")];

    protected override Section[] Form(UserGroup entity, ConfigSnapshot config) => [new(null, [Ask.Name, Ask.Description])];
}

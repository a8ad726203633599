using System.Text.Json.Nodes;
using Limen.Core.Administrators;
using Limen.Core.Configuration;
using Limen.Web.Ers.Model;
using static Limen.Web.Ers.Model.ErsField;

namespace Limen.Web.Ers.Resources;

internal sealed class AdminUserResource : Resource<Administrator>
{
    private static readonly string KnownRoles = string.Join(", ", Enum.GetValues<Role>().Select(role => role.Name()));

    public override string Path => "adminuser";

    public override string JsonRoot => "AdminUser";

    public override int MinorVersion => 3;

    public override string Summary => "An account for the APIs. Only a Super Admin may write these.";

    // Or an ERS Admin could give itself any role.
    public override Role[] Writers => [Role.SuperAdmin];

    public override WriteMode PutMode => WriteMode.Merge;

    public override IReadOnlyList<ErsField> Fields { get; } =
    [
        Text("adminGroups", $"Its roles, separated by commas: {KnownRoles}.") with { Required = true },
        Boolean("changePassword", false) with { Inert = true },
        Map("customAttributes") with { Inert = true, Default = new JsonObject() },
        Text("email") with { Inert = true },
        Boolean("enabled", true),
        Boolean("externalUser", false) with { ReadOnly = true },
        Text("firstName") with { Inert = true },
        Boolean("inactiveAccountNeverDisabled", true) with { Inert = true },
        Boolean("includeSystemAlarmsInEmail", false) with { Inert = true },
        Text("lastName") with { Inert = true },
        Text("password", $"Needed for a new account. {AdminPassword.MinLength} to {AdminPassword.MaxLength} characters.") with
        {
            Secrecy = Secrecy.Nobody,
        },
    ];

    public override string Example => """{"name":"automation","password":"Example-pass-1","adminGroups":"ERS Admin"}""";

    protected override IEnumerable<FilterKey> OwnFilterKeys =>
    [
        .. new[] { "firstName", "lastName", "email" }.Select(
            name => Key(name, (admin, config) => [Describe(admin, config).Text(name)])),
        InternalUserResource.Enabled(Key("enabled", admin => InternalUserResource.EnabledText(admin.Enabled))),
        Key("adminGroups", (admin, _) => admin.Roles.Select(role => role.Name())),
    ];

    public override string ErsName(string field) => field == "roles" ? "adminGroups" : field;

    protected override JsonObject Write(Administrator entity, ConfigSnapshot config) => new()
    {
        ["adminGroups"] = string.Join(',', entity.Roles.Select(role => role.Name())),
        ["enabled"] = entity.Enabled,

        // The hash stands in for the password, so that a change shows. Like a password it is never let out.
        ["password"] = entity.PasswordHash?.Reveal(),
    };

    protected override Administrator Read(Submission submission, Administrator? existing)
    {
        var roles = submission.Document.Text("adminGroups")!.Split(',').Select(RoleNames.Parse).ToList();
        if (roles.Contains(null))
        {
            submission.Mistakes.Add("adminGroups", $"the roles are {KnownRoles}");
        }

        var hash = existing?.PasswordHash;
        if (submission.Document.Text("password") is { } password && password != hash?.Reveal())
        {
            if (AdminPassword.Objection(password) is { } objection)
            {
                submission.Mistakes.Add("password", objection);
            }

            hash = AdminPassword.Hash(password);
        }

        return (existing ?? new()) with
        {
            Name = submission.Name,
            PasswordHash = hash,
            Enabled = submission.Document.Flag("enabled"),
            Roles = [.. roles.OfType<Role>().Distinct()],
        };
    }
}

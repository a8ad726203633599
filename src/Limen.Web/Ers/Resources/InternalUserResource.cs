using System.Globalization;
using System.Text.Json.Nodes;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Policy;
using Limen.Web.Ers.Model;
using static Limen.Web.Ers.Model.ErsField;

namespace Limen.Web.Ers.Resources;

internal sealed class InternalUserResource : Resource<User>
{
    private const string DateFormat = "yyyy-MM-dd";

    public override string Path => "internaluser";

    public override string JsonRoot => "InternalUser";

    public override int MinorVersion => 2;

    public override bool IsLegacy => true;

    public override string Summary => "An account that logs in to the network with a password.";

    public override WriteMode PutMode => WriteMode.Merge;

    public override bool RowsAlwaysDescribed => false;

    public override int DuplicateStatus => 500;

    public override IReadOnlyList<ErsField> Fields { get; } =
    [
        Text("accountNameAlias") with { Inert = true, Modern = true },
        Boolean("changePassword", true, "Whether logins are refused until the user has chosen a new password."),
        Map("customAttributes", "Merged by key. An empty value unsets.")
            with { Default = new JsonObject(), Aliases = ["costumeAttributes"] },
        Text("dateCreated") with { ReadOnly = true, Modern = true },
        Text("dateModified") with { ReadOnly = true, Modern = true },
        Text("email"),
        Text("enablePassword", "For TACACS+.") with { Inert = true, Secrecy = Secrecy.Nobody },
        Boolean("enabled", true),
        Text("expiryDate", "The last day on which it works, as YYYY-MM-DD in UTC.") with { Modern = true },
        Boolean("expiryDateEnabled", false, "Whether expiryDate applies.") with { Modern = true },
        Text("firstName"),
        Text("identityGroups", "Ids of identity groups, separated by commas."),
        Text("lastName"),
        Text("password", $"Needed for a new user. At most {User.MaxPasswordBytes} bytes.") with { Secrecy = Secrecy.Nobody },
        Text("passwordIDStore") with { Inert = true, Modern = true, Default = InternalSource.Users.Name },
        Boolean("passwordNeverExpires", false) with { Inert = true, Modern = true },
    ];

    public override string Example => """
        {"name":"user1","password":"Example-pass-1","changePassword":false,"email":"user1@example.com",
         "identityGroups":"a1740510-8c01-11e6-996c-525400b48521"}
        """;

    protected override IEnumerable<FilterKey> OwnFilterKeys =>
    [
        Key("firstName", user => user.FirstName) with { Sortable = true },
        Key("lastName", user => user.LastName) with { Sortable = true },
        Key("email", user => user.Email) with { Sortable = true },
        Key("identityGroup", (user, config) => user.GroupIds.Select(id => config.All<UserGroup>().Find(id)?.Name)) with
        {
            Target = (name, config) => config.All<UserGroup>().Find(name)?.Id,
        },
        Enabled(Key("enabled", user => EnabledText(user.Enabled))),
    ];

    public static string EnabledText(bool enabled) => enabled ? "Enabled" : "Disabled";

    public static FilterKey Enabled(FilterKey key) =>
        key with { Canonical = text => bool.TryParse(text, out var on) ? EnabledText(on) : text };

    public override string ErsName(string field) => field == "groups" ? "identityGroups" : field;

    protected override JsonObject Write(User entity, ConfigSnapshot config) => new()
    {
        ["changePassword"] = entity.MustChangePassword,
        ["customAttributes"] =
            new JsonObject(entity.CustomAttributes.Select(custom => KeyValuePair.Create(custom.Name, (JsonNode?)custom.Value))),
        ["dateCreated"] = Format(entity.Created),
        ["dateModified"] = Format(entity.Modified),
        ["email"] = entity.Email,
        ["enabled"] = entity.Enabled,
        ["expiryDate"] = Format(entity.LastDay),
        ["expiryDateEnabled"] = entity.LastDay is not null,
        ["firstName"] = entity.FirstName,
        ["identityGroups"] = string.Join(',', entity.GroupIds),
        ["lastName"] = entity.LastName,
        ["password"] = entity.Password?.Reveal(),
    };

    protected override User Read(Submission submission, User? existing)
    {
        var document = submission.Document;
        var groups = document.Text("identityGroups")?.Split(
            ',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];
        return (existing ?? new()) with
        {
            Name = submission.Name,

            // Clients fill unused fields with "", and no user can be without a password.
            Password = document.Text("password") is { } password ? new(password) : existing?.Password,
            MustChangePassword = document.Flag("changePassword"),
            Enabled = document.Flag("enabled"),
            LastDay = LastDay(submission),
            GroupIds = [.. groups.Select(id => submission.ParseId("identityGroups", id)).OfType<Guid>().Distinct()],
            FirstName = document.Text("firstName"),
            LastName = document.Text("lastName"),
            Email = document.Text("email"),
            CustomAttributes =
            [
                .. document["customAttributes"]!.AsObject()
                    .Select(custom => new NamedValue(custom.Key, (string)custom.Value!))
                    .Where(custom => custom.Value.Length > 0)
                    .OrderBy(custom => custom.Name, StringComparer.Ordinal),
            ],
        };
    }

    private static DateOnly? LastDay(Submission submission)
    {
        if (!submission.Document.Flag("expiryDateEnabled"))
        {
            return null;
        }

        if (!DateOnly.TryParseExact(submission.Document.Text("expiryDate"), DateFormat, out var day))
        {
            submission.Mistakes.Add("expiryDate", "with expiryDateEnabled it must be a date such as 2026-03-01");
        }

        return day;
    }

    private static string? Format(DateOnly? day) => day?.ToString(DateFormat, CultureInfo.InvariantCulture);
}

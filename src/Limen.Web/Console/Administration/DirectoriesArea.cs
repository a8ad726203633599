using System.Globalization;
using Limen.Core;
using Limen.Core.Audit;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Administration;

internal sealed class DirectoriesArea : IConsoleArea
{
    public const string Url = "/system/directories";

    private const string One = $"{Url}/{{id:guid}}";

    public void Map(ConsoleRoutes routes)
    {
        routes.Page<DirectoryListPage>(Url, Need.Administer);
        foreach (var form in new[] { $"{Url}/new", One })
        {
            routes.Page<DirectoryPage>(form, Need.Administer);
            routes.Post(form, Need.Administer, SaveAsync);
        }

        routes.Act($"{One}/test", Need.Administer, TestAsync);
        routes.Post($"{One}/remove", Need.Administer, visit => Addressed.RemoveAsync<LdapDirectory>(visit, Url));
    }

    public static string Name(DirectorySchema schema) => schema == DirectorySchema.OpenLdap ? "OpenLDAP" : "Active Directory";

    private static async Task SaveAsync(Visit visit)
    {
        var (isNew, id) = (Addressed.Find<LdapDirectory>(visit) is null, Guid.Empty);
        var isSaved = await visit.TryChangeAsync(
            isNew ? "add directory" : "edit directory",
            edit =>
            {
                var old = isNew ? new() : Addressed.Get<LdapDirectory>(visit, edit.Config);
                if (!isNew)
                {
                    visit.CheckVersion(old);
                }

                var directory = Read(visit, old);
                id = edit.Put(directory).Id;
                if (directory is { BindDn: not null, BindPassword: null })
                {
                    var need = old.BindPassword is null ? "the account needs its password"
                        : "type it again, since the account, the servers or their CAs changed";
                    throw new ConfigRefusedException(
                        [.. edit.Validate(), new(directory, ProblemKind.Invalid, "bindPassword", need)]);
                }
            },
            problem => problem.Entity.Id == id ? problem.Field : "");
        await (isSaved ? visit.GoAsync($"{Url}/{id}", new("Saved. Test it to be sure.")) : visit.ShowAsync<DirectoryPage>());
    }

    private static LdapDirectory Read(Visit visit, LdapDirectory old)
    {
        var directory = old with
        {
            Name = Text("name") ?? "",
            Schema = Enum.TryParse<DirectorySchema>(Text("schema"), out var schema)
                ? schema
                : throw new OperatorException("Choose the kind of directory."),
            Servers = List("servers"),
            BaseDn = Text("baseDn") ?? "",
            BindDn = Text("bindDn"),
            CaCertificates = Text("caCertificates"),
            UserAttribute = Text("userAttribute"),
            UserFilter = Text("userFilter"),
            GroupBaseDn = Text("groupBaseDn"),
            Domains = List("domains"),
            Attributes = List("attributes"),
            NtHashAttribute = Text("ntHashAttribute"),

            // What is no number is out of range, and validation names the range.
            TimeoutSeconds = Text("timeoutSeconds") is not { } typed ? LdapDirectory.DefaultTimeoutSeconds
                : int.TryParse(typed, CultureInfo.InvariantCulture, out var seconds) ? seconds
                : 0,
        };

        // Otherwise naming another server and pressing Test would hand the stored password to it.
        var isSameDestination = directory.BindDn == old.BindDn && !directory.Servers.Except(old.Servers).Any()
            && directory.CaCertificates == Tidy(old.CaCertificates);
        return directory with
        {
            BindPassword = directory.BindDn is null ? null
                : visit.Field("bindPassword") is { } password ? new(password)
                : isSameDestination ? old.BindPassword
                : null,
        };

        string? Text(string field) => Tidy(visit.Field(field));

        ValueList<string> List(string field) =>
            [.. (Text(field) ?? "").Split([',', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)];
    }

    private static string? Tidy(string? text) => string.IsNullOrWhiteSpace(text) ? null : text.ReplaceLineEndings("\n").Trim();

    private static async Task TestAsync(Visit visit)
    {
        var directory = Addressed.Get<LdapDirectory>(visit, visit.Config);
        var (user, password) = (Tidy(visit.Field("user")), visit.Field("password"));
        if (user is null && password is not null)
        {
            visit.Mistakes.Add(("user", "a password needs a user"));
            await visit.ShowAsync<DirectoryPage>();
            return;
        }

        var test = await visit.Service<IDirectoryTester>().TestAsync(directory, user, password is null ? null : new(password));
        var target = user is null ? directory.Name : $"{directory.Name}, user {user}";
        visit.Audit("test directory", target, test.Works ? AuditRecord.Done : "failed");
        await visit.ShowAsync<DirectoryPage>(test);
    }
}

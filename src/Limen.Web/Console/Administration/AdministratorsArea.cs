using Limen.Core;
using Limen.Core.Administrators;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Web.Console.Shell;
using Limen.Web.Security;

namespace Limen.Web.Console.Administration;

internal sealed class AdministratorsArea : IConsoleArea
{
    public const string Url = "/system/administrators";

    private const string One = $"{Url}/{{id:guid}}";

    public void Map(ConsoleRoutes routes)
    {
        routes.Page<AdministratorListPage>(Url, Need.Appoint);
        routes.Page<NewAdministratorPage>($"{Url}/new", Need.Appoint);
        routes.Page<AdministratorPage>(One, Need.Appoint);
        routes.Post($"{Url}/new", Need.Appoint, AddAsync);
        routes.Post($"{One}/roles", Need.Appoint, SetRolesAsync);
        routes.Post($"{One}/password", Need.Appoint, SetPasswordAsync);
        routes.Post($"{One}/enable", Need.Appoint, visit =>
            PressAsync(visit, "enable", "enabled", admin => admin with { Enabled = true }));
        routes.Post($"{One}/disable", Need.Appoint, visit =>
            PressAsync(visit, "disable", "disabled", admin => admin with { Enabled = false }));
        routes.Post($"{One}/unlock", Need.Appoint, visit =>
            PressAsync(visit, "unlock", "unlocked", admin => admin with { UnlockedAt = visit.Now }));
        routes.Post($"{One}/remove", Need.Appoint, visit => Addressed.RemoveAsync<Administrator>(visit, Url));
        routes.Page<AccountPage>("/system/account");
        routes.Post("/system/account", Need.View, ChangeOwnPasswordAsync);
    }

    public static string RoleField(Role role) => $"role-{role}";

    public static string RolesOf(Administrator admin) => string.Join(", ", admin.Roles.Select(role => role.Name()));

    private static ValueList<Role> ReadRoles(Visit visit) =>
        [.. Enum.GetValues<Role>().Where(role => visit.Field(RoleField(role)) is not null)];

    private static string FieldOf(Problem problem) => problem.Field == "roles" ? RoleField(Role.SuperAdmin) : problem.Field;

    /// <summary>The hash of the new password, or null and a mistake.</summary>
    private static Secret? ReadHash(Visit visit)
    {
        var password = visit.Field("password") ?? "";
        if (AdminPassword.Objection(password) is { } objection)
        {
            visit.Mistakes.Add(("password", objection));
        }
        else if (password != visit.Field("again"))
        {
            visit.Mistakes.Add(("again", "the two passwords differ"));
        }

        return visit.Mistakes.Count == 0 ? AdminPassword.Hash(password) : null;
    }

    private static async Task AddAsync(Visit visit)
    {
        var hash = ReadHash(visit);
        var admin = new Administrator { Name = visit.Field("name")?.Trim() ?? "", Roles = ReadRoles(visit), PasswordHash = hash };
        if (hash is null)
        {
            // The other mistakes are told too, so that the form is mended in one go.
            var trial = new ConfigEdit(visit.Config);
            trial.Put(admin);
            visit.Mistakes.AddRange(trial.Validate()
                .Where(problem => problem.Field != "password").Select(problem => (FieldOf(problem), problem.Message)));
        }

        await (hash is not null && await visit.TryChangeAsync("add administrator", edit => edit.Put(admin), FieldOf)
            ? visit.GoAsync(Url, new($"Added the administrator {admin.Name}."))
            : visit.ShowAsync<NewAdministratorPage>());
    }

    private static async Task SetRolesAsync(Visit visit) => await (await TryUpdateAsync(visit, "set roles of", admin =>
    {
        visit.CheckVersion(admin);
        return admin with { Roles = ReadRoles(visit) };
    })
        ? visit.GoAsync(HasResigned(visit) ? "/system/account" : visit.Field("back"), new("Saved the roles."))
        : visit.ShowAsync<AdministratorPage>());

    private static bool IsOwn(Visit visit) => Addressed.Get<Administrator>(visit, visit.Config).Id == visit.Account!.Id;

    private static bool HasResigned(Visit visit) => IsOwn(visit) && !ReadRoles(visit).Contains(Role.SuperAdmin);

    private static async Task SetPasswordAsync(Visit visit)
    {
        if (IsOwn(visit))
        {
            throw new OperatorException("Change your own password under Your account, which asks for the present one.");
        }

        await (ReadHash(visit) is { } hash
            && await TryUpdateAsync(visit, "set password of", admin => admin with { PasswordHash = hash, UnlockedAt = visit.Now })
            ? visit.BackAsync(new("The password is set. Sign-ins with the old one have ended."))
            : visit.ShowAsync<AdministratorPage>());
    }

    private static async Task PressAsync(Visit visit, string verb, string done, Func<Administrator, Administrator> update)
    {
        var name = Addressed.Get<Administrator>(visit, visit.Config).Name;
        await (await TryUpdateAsync(visit, verb, update)
            ? visit.BackAsync(new($"The administrator {name} is {done}."))
            : Addressed.Refused(visit, $"The administrator {name} was not {done}"));
    }

    private static Task<bool> TryUpdateAsync(Visit visit, string verb, Func<Administrator, Administrator> update) =>
        visit.TryChangeAsync(
            $"{verb} administrator", edit => edit.Put(update(Addressed.Get<Administrator>(visit, edit.Config))), FieldOf);

    // The old password is checked as at sign-in, so that guessing it from an unattended browser ends in a lockout.
    private static async Task ChangeOwnPasswordAsync(Visit visit)
    {
        var account = visit.Account!;
        var login = await visit.Service<AdminAuthenticator>()
            .AuthenticateAsync(account.Name, visit.Field("present") ?? "", Gatekeeper.Source(visit.Http));
        if (login.Status != AdminLoginStatus.Accepted)
        {
            var cause = login.Status == AdminLoginStatus.Refused ? "that is not your password" : Gatekeeper.Explain(login.Status);
            visit.Mistakes.Add(("present", cause));
            visit.Audit("change own password", account.Name, "refused: the present password was not accepted");
        }

        if (ReadHash(visit) is { } hash && await visit.TryChangeAsync("change own password", edit =>
            account = edit.Config.All<Administrator>().Find(account.Id) is { } present
                && Equals(present.PasswordHash, account.PasswordHash)
                    ? edit.Put(present with { PasswordHash = hash })
                    : throw new OperatorException("Somebody else has just changed your account. Sign in again.")))
        {
            // The change has ended every sign-in of the account, this one too.
            visit.Service<SignIns>().Begin(visit.Http, account);
            await visit.GoAsync("/system/account?changed=yes");
            return;
        }

        await visit.ShowAsync<AccountPage>();
    }
}

using System.CommandLine;
using Limen.Core;
using Limen.Core.Administrators;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Text;

namespace Limen.Commands;

internal static class AdminCommands
{
    private static readonly string RoleList = string.Join(", ", Enum.GetValues<Role>().Select(Spell));

    public static Command Create() => new("admin", "The administrators, who may use the APIs")
    {
        Add(),
        EntityVerbs.List<Administrator>(
            ("NAME", (admin, _) => admin.Name),
            ("STATUS", (admin, _) => admin.Enabled ? "enabled" : "disabled"),
            ("ROLES", (admin, _) => string.Join(',', admin.Roles.Select(Spell)))),
        EntityVerbs.Remove<Administrator>(),
        EntityVerbs.Update<Administrator>(
            "enable", "Let an administrator use the APIs again", "Enabled", [], _ => admin => admin with { Enabled = true }),
        EntityVerbs.Update<Administrator>(
            "disable", "Refuse an administrator's requests", "Disabled", [], _ => admin => admin with { Enabled = false }),
        EntityVerbs.Update<Administrator>(
            "unlock", "End a lockout after wrong passwords", "Unlocked", [], call => admin => Unlock(admin, call)),
        Password(),
        Roles(),
    };

    private static Verb Add()
    {
        var name = Inputs.Word("NAME", "The administrator's name");
        var password = Inputs.SecretFlag("--password", "The password");
        var roles = RoleFlag();
        return new("add", "Add an administrator", [name, password, roles], call =>
        {
            var admin = new Administrator
            {
                Name = call.Get(name),
                Roles = ReadRoles(call, roles),
                PasswordHash = ReadHash(call, password)
            };
            return EntityVerbs.AddAsync(call, _ => admin);
        });
    }

    private static Verb Password()
    {
        var password = Inputs.SecretFlag("--password", "The new password");
        return EntityVerbs.Update<Administrator>(
            "password", "Change an administrator's password, and end any lockout", "Changed the password of", [password], call =>
            {
                var hash = ReadHash(call, password);
                return admin => Unlock(admin, call) with { PasswordHash = hash };
            });
    }

    private static Verb Roles()
    {
        var roles = RoleFlag();
        return EntityVerbs.Update<Administrator>(
            "roles", "Replace an administrator's roles", "Changed the roles of", [roles], call =>
            {
                var chosen = ReadRoles(call, roles);
                return admin => admin with { Roles = chosen };
            });
    }

    private static Administrator Unlock(Administrator admin, Call call) =>
        admin with { UnlockedAt = call.Time.GetUtcNow().UtcDateTime };

    private static Option<string[]> RoleFlag() => new("--role", "--roles")
    {
        Description = $"One or more of {RoleList}",
        HelpName = "ROLE",
        Required = true,
        Arity = ArgumentArity.OneOrMore,
        AllowMultipleArgumentsPerToken = true,
    };

    private static ValueList<Role> ReadRoles(Call call, Option<string[]> flag) =>
    [
        .. call.Get(flag)!.SelectMany(Values.List)
            .Select(text => RoleNames.Parse(text)
                ?? throw new OperatorException($"--role: {Printable.Quote(text)} is not one of {RoleList}."))
            .Distinct(),
    ];

    private static Secret ReadHash(Call call, Option<string> flag)
    {
        var password = call.GetSecret(flag, "password");
        return AdminPassword.Objection(password) is { } objection
            ? throw new OperatorException($"That password will not do: {objection}.")
            : AdminPassword.Hash(password);
    }

    private static string Spell(Role role) => role.Name().ToLowerInvariant().Replace(' ', '-');
}

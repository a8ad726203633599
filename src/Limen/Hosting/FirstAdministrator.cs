using System.Security.Cryptography;
using Limen.Commands;
using Limen.Core;
using Limen.Core.Administrators;
using Limen.Core.Audit;
using Limen.Core.Configuration;

namespace Limen.Hosting;

/// <summary>Makes the administrator <c>admin</c>, so that there is a way in and no default password.</summary>
internal static class FirstAdministrator
{
    public const string Name = "admin";
    public const string PasswordVariable = "LIMEN_ADMIN_PASSWORD";

    // Nothing that a shell or a URL would take for its own, and no look-alikes. Twenty of them hold 115 bits.
    private const string Alphabet = "abcdefghijkmnpqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789";
    private const int GeneratedLength = 20;

    public static string GeneratePassword() => RandomNumberGenerator.GetString(Alphabet, GeneratedLength);

    /// <summary>Returns the password if one was generated. It has been printed by then.</summary>
    public static async Task<string?> EnsureAsync(IConfigStore config, Terminal terminal)
    {
        var given = terminal.Variable(PasswordVariable);
        var admins = config.Current.All<Administrator>();
        if (admins.Find(Name) is not null
            || (given is null && admins.Any(admin => admin.Enabled && admin.Holds(Role.SuperAdmin))))
        {
            if (given is not null)
            {
                terminal.Out.WriteLine($"The administrator {Name} exists already, so {PasswordVariable} changes nothing.\n");
            }

            return null;
        }

        var password = given ?? GeneratePassword();
        var hash = AdminPassword.Objection(password) is { } objection
            ? throw new OperatorException($"{PasswordVariable} will not do: {objection}.")
            : AdminPassword.Hash(password);

        var made = await config.ChangeAsync(Actor.Server, "first start", edit =>
        {
            if (edit.Config.All<Administrator>().Find(Name) is not null)
            {
                terminal.Out.WriteLine($"Another node has just made the administrator {Name}.\n");
                return;
            }

            // Printed before it is stored: a crash in between leaves no account whose password nobody has seen.
            terminal.Out.WriteLine(given is null
                ? $"Administrator: {Name}\nPassword:      {password}\nNote the password now; it is not shown again.\n"
                : $"Administrator: {Name}, with the password from {PasswordVariable}\n");
            terminal.Out.Flush();
            edit.Put(new Administrator { Name = Name, PasswordHash = hash, Roles = [.. Enum.GetValues<Role>()] });
        });
        return given is null && made.Count > 0 ? password : null;
    }
}

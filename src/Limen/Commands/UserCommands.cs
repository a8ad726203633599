using System.CommandLine;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Transfer;

namespace Limen.Commands;

internal static class UserCommands
{
    public static Command Create() => new("user", "The users who may log in to the network")
    {
        Add(),
        EntityVerbs.List<User>(
            ("NAME", (user, _) => user.Name),
            ("STATUS", (user, _) => user.Enabled ? "enabled" : "disabled"),
            ("GROUPS", (user, config) => string.Join(',', Memberships.GroupsOf(user, config)))),
        EntityVerbs.Remove<User>(),
        EntityVerbs.Update<User>("enable", "Let a user log in again", "Enabled", [], _ => user => user with { Enabled = true }),
        EntityVerbs.Update<User>("disable", "Refuse a user's logins", "Disabled", [], _ => user => user with { Enabled = false }),
        Password(),
    };

    private static Verb Add()
    {
        var name = Inputs.Word("NAME", "The name that the user logs in with");
        var password = Inputs.SecretFlag("--password", "The password");
        var groups = Inputs.Flag("--groups", "A,B", "The user's groups, which are made if they do not exist");
        var disabled = Inputs.Switch("--disabled", "Refuse the user's logins for now");
        return new("add", "Add a user", [name, password, groups, disabled], call =>
        {
            var user = new User
            {
                Name = call.Get(name),
                Password = new(call.GetSecret(password, "password")),
                Enabled = !call.Get(disabled)
            };
            return EntityVerbs.AddAsync(call, edit => Memberships.PlaceIn(user, call.Get(groups) ?? "", edit));
        });
    }

    private static Verb Password()
    {
        var password = Inputs.SecretFlag("--password", "The new password");
        return EntityVerbs.Update<User>("password", "Change a user's password", "Changed the password of", [password], call =>
        {
            var secret = new Secret(call.GetSecret(password, "password"));
            return user => user with { Password = secret };
        });
    }
}

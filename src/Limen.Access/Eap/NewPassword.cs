using Limen.Core;
using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Policy;

namespace Limen.Access.Eap;

/// <summary>Stores the password that an internal user chose while logging in.</summary>
internal static class NewPassword
{
    /// <summary>Returns why it was not stored, or null if it was.</summary>
    public static async Task<string?> StoreAsync(
        IConfigStore config, Guid userId, Credential old, Secret password, Connection where)
    {
        const string Overtaken = "the account was changed in the meantime";
        if (config.Current.All<User>().Find(userId) is not { } asker)
        {
            return Overtaken;
        }

        try
        {
            await config.ChangeAsync(new(asker.Name, $"802.1X at {where.Nas.DeviceName}"), "password change", edit =>
            {
                // An administrator may have reset or disabled the account since the old password was checked.
                var user = edit.Config.All<User>().Find(userId);
                if (user is not { Enabled: true, MustChangePassword: true, Password: { } present } || !old.Matches(present))
                {
                    throw new OperatorException(Overtaken);
                }

                edit.Put(password.Equals(present)
                    ? throw new OperatorException("the new password is the same as the old one")
                    : user with { Password = password, MustChangePassword = false });
            });
            return null;
        }
        catch (OperatorException refusal)
        {
            return refusal.Message;
        }
    }
}

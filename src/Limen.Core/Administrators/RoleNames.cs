namespace Limen.Core.Administrators;

/// <summary>How people write roles.</summary>
public static class RoleNames
{
    public static string Name(this Role role) => role switch
    {
        Role.SuperAdmin => "Super Admin",
        Role.SystemAdmin => "System Admin",
        Role.MntAdmin => "MnT Admin",
        Role.ErsAdmin => "ERS Admin",
        Role.ErsOperator => "ERS Operator",
        _ => throw new ArgumentOutOfRangeException(nameof(role)),
    };

    /// <summary>Takes <c>MnT Admin</c>, <c>mnt-admin</c> and <c>MntAdmin</c> alike.</summary>
    public static Role? Parse(string text)
    {
        var letters = string.Concat(text.Where(char.IsLetterOrDigit));
        return Enum.GetValues<Role>().Cast<Role?>()
            .FirstOrDefault(role => letters.Equals(role.ToString(), StringComparison.OrdinalIgnoreCase));
    }
}

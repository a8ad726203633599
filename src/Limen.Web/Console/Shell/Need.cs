using Limen.Core.Administrators;
using Limen.Web.Security;

namespace Limen.Web.Console.Shell;

/// <summary>What a page or an action asks of an administrator. A Super Admin may do everything.</summary>
public enum Need
{
    /// <summary>Any role.</summary>
    View,

    /// <summary>Act on sessions: System Admin or MnT Admin, as in the Monitoring API.</summary>
    Operate,

    /// <summary>Change users, endpoints, devices and policy: ERS Admin, as in the ERS API.</summary>
    Edit,

    /// <summary>Change certificates, directories and switches, and read the audit log: System Admin.</summary>
    Administer,

    /// <summary>Change administrators.</summary>
    Appoint,
}

internal static class Needs
{
    public static Role[] Roles(this Need need) => need switch
    {
        Need.View => Enum.GetValues<Role>(),
        Need.Operate => RoleSets.Operators,
        Need.Edit => RoleSets.Writers,
        Need.Administer => [Role.SuperAdmin, Role.SystemAdmin],
        _ => [Role.SuperAdmin],
    };
}

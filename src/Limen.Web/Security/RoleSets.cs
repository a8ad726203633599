using Limen.Core.Administrators;

namespace Limen.Web.Security;

/// <summary>Who may do what, alike in the APIs and the console.</summary>
internal static class RoleSets
{
    /// <summary>They change users, endpoints, devices and policy.</summary>
    public static readonly Role[] Writers = [Role.SuperAdmin, Role.ErsAdmin];

    /// <summary>They use the Monitoring API and act on sessions.</summary>
    public static readonly Role[] Operators = [Role.SuperAdmin, Role.SystemAdmin, Role.MntAdmin];
}

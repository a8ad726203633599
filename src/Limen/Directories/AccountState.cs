using System.Globalization;
using System.Text.RegularExpressions;
using Limen.Core.Attempts;

namespace Limen.Directories;

/// <summary>Why a directory will not have an account log in, read from its entry or from the answer to a bind.</summary>
internal static partial class AccountState
{
    public const string Control = "userAccountControl";

    private const string Computed = "msDS-User-Account-Control-Computed";
    private const int DisabledFlag = 0x2;
    private const int LockedFlag = 0x10;

    /// <summary>Those of every schema, since a server passes over the ones that it does not know.</summary>
    public static readonly string[] Attributes =
    [
        Control, Computed, "accountExpires", "nsAccountLock", "sambaAcctFlags", "shadowExpire", "pwdEndTime",
        "krbPrincipalExpiration", "pwdAccountLockedTime",
    ];

    /// <summary>A bind that succeeded outranks the mark of a lockout, which OpenLDAP keeps when its time is over.</summary>
    public static Step? Of(LdapEntry user, DateTimeOffset now, bool hasBound)
    {
        var samba = user.Text("sambaAcctFlags") ?? "";
        var disabled = (user.Number(Control) & DisabledFlag) > 0
            || samba.Contains('D')
            || "true".Equals(user.Text("nsAccountLock"), StringComparison.OrdinalIgnoreCase);
        var expired = (user.Number("accountExpires") is > 0 and var end && end <= now.ToFileTime())
            || (user.Number("shadowExpire") is > 0 and var day && day <= (now - DateTimeOffset.UnixEpoch).Days)
            || HasPassed("pwdEndTime")
            || HasPassed("krbPrincipalExpiration");
        var locked = (user.Number(Computed) & LockedFlag) > 0
            || samba.Contains('L')
            || (!hasBound && user.Values.Contains("pwdAccountLockedTime"));
        return disabled ? Step.DirectoryAccountDisabled
            : expired ? Step.DirectoryAccountExpired
            : locked ? Step.DirectoryAccountLocked
            : null;

        // Generalized times in UTC sort as text.
        bool HasPassed(string attribute) => user.Text(attribute) is { } moment
            && string.CompareOrdinal(moment, now.UtcDateTime.ToString("yyyyMMddHHmmss", CultureInfo.InvariantCulture)) < 0;
    }

    /// <summary>Active Directory gives the Windows error in its diagnostic text, as in "data 52e".</summary>
    public static Step OfRefusal(string diagnostic) => SubCode().Match(diagnostic).Groups[1].Value switch
    {
        "52e" => Step.DirectoryWrongPassword,
        "532" or "773" => Step.DirectoryMustChangePassword,
        "533" => Step.DirectoryAccountDisabled,
        "701" => Step.DirectoryAccountExpired,
        "775" => Step.DirectoryAccountLocked,
        "52f" or "530" or "531" => Step.DirectoryAccountRestricted,
        _ => Step.DirectoryRefusedPassword,
    };

    [GeneratedRegex(@"\bdata ([0-9a-f]+)\b")]
    private static partial Regex SubCode();
}

using System.Globalization;
using Limen.Core.Collections;
using Limen.Core.Identities;
using Limen.Text;
using static Limen.Transfer.Templates.Template<Limen.Core.Identities.User>;

namespace Limen.Transfer.Templates;

/// <summary>ISE's template for internal users.</summary>
internal static class UserTemplate
{
    public static readonly Layout<User> Layout = new(
        [
            Like(Layouts.Users, "name", "User Name"),
            Cell("First Name", "firstName", user => user.FirstName, (user, cell) => user with { FirstName = cell }),
            Cell("Last Name", "lastName", user => user.LastName, (user, cell) => user with { LastName = cell }),
            Cell("Email", "email", user => user.Email, (user, cell) => user with { Email = cell }),
            Like(Layouts.Users, "description", "User Details"),
            Like(Layouts.Users, "password", "Password"),
            Encrypted("Is Password Encrypted(True/False)"),
            Flag("Enable User(Yes/No)", user => YesNo(user.Enabled), (user, flag) => user with { Enabled = flag }),
            Flag(
                "Change Password on Next Login(Yes/No)",
                user => YesNo(user.MustChangePassword),
                (user, flag) => user with { MustChangePassword = flag }),
            Like(Layouts.Users, "groups", "User Identity Groups"),
            ErsSecret("Enable Password", "enablePassword"),
            Encrypted("Is Enable Password Encrypted(True/False)"),
            Ers("Password ID Store", "passwordIDStore"),
            Cell(
                "Expiry Date(MM/dd/yyyy)",
                "expiryDate",
                user => user.LastDay?.ToString("MM/dd/yyyy", CultureInfo.InvariantCulture),
                (user, cell) => user with { LastDay = cell is null ? null : ReadDate(cell) }),
            Ers("Password Never Expires(Yes/No)", "passwordNeverExpires", ("Yes", "true"), ("No", "false")),
            Ers("Account Name Alias", "accountNameAlias"),
        ],
        Layouts.Users.Start)
    {
        IsTemplate = true,
        Ers = ("internaluser", (user, made) => user with { Extras = made.Extras }),
        Custom = (
            config => config.All<User>().SelectMany(user => user.CustomAttributes, (_, custom) => custom.Name)
                .Distinct(StringComparer.OrdinalIgnoreCase).Order(StringComparer.Ordinal),
            CustomColumn),
    };

    private static string YesNo(bool flag) => flag ? "Yes" : "No";

    private static Column<User> Encrypted(string header) => Flag(header, _ => "False", (user, encrypted) => encrypted
        ? throw new FormatException("only ISE can read a password that it encrypted. Give it in clear, and write False here")
        : user);

    private static DateOnly ReadDate(string cell)
    {
        // Spreadsheets shorten 2051 to 51, which the framework would take for 1951.
        var text = cell.Split('/') is [var month, var day, { Length: 2 } year] ? $"{month}/{day}/20{year}" : cell;
        return DateOnly.TryParseExact(text, ["M/d/yyyy", "yyyy-MM-dd"], CultureInfo.InvariantCulture, default, out var date)
            ? date
            : throw Values.Refuse(cell, "is not a date with the month first, such as 03/31/2030, or like 2030-03-31");
    }

    private static Column<User> CustomColumn(string name)
    {
        return Custom(name, (user, _) => user.CustomAttributes.FirstOrDefault(IsIt).Value, (user, cell, _) => user with
        {
            CustomAttributes =
            [
                .. user.CustomAttributes.Where(custom => !IsIt(custom))
                    .Concat(cell.Length == 0 ? [] : [new(user.CustomAttributes.FirstOrDefault(IsIt).Name ?? name, cell)])
                    .OrderBy(custom => custom.Name, StringComparer.Ordinal),
            ],
        });

        bool IsIt(NamedValue custom) => custom.Name.Equals(name, StringComparison.OrdinalIgnoreCase);
    }
}

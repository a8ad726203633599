using System.CommandLine;
using System.Globalization;
using System.Security.Cryptography.X509Certificates;
using Limen.Core;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Directories;
using Limen.Text;

namespace Limen.Commands;

internal static class DirectoryCommands
{
    private const string ActiveDirectory = "ad";
    private const string OpenLdap = "openldap";

    public static Command Create() => new("directory", "The LDAP directories, such as Active Directory, that know users")
    {
        EntityVerbs.List<LdapDirectory>(
            ("NAME", (directory, _) => directory.Name),
            ("SCHEMA", (directory, _) => SchemaOf(directory)),
            ("BASE", (directory, _) => directory.BaseDn),
            ("SERVERS", (directory, _) => string.Join(',', directory.Servers))),
        Show(),
        Set(),
        Test(),
        EntityVerbs.Update<LdapDirectory>(
            "reset", "Return to the defaults, but keep the servers, schema, base, bind account and CA", "Reset", [], _ => Reset),
        EntityVerbs.Remove<LdapDirectory>(),
    };

    private static LdapDirectory Reset(LdapDirectory directory) => directory with
    {
        UserAttribute = null,
        UserFilter = null,
        GroupBaseDn = null,
        Domains = [],
        NtHashAttribute = null,
        Attributes = [],
        TimeoutSeconds = LdapDirectory.DefaultTimeoutSeconds,
    };

    private static Verb Show()
    {
        var name = Inputs.Word("NAME", "The directory");
        return new("show", "Show the settings that a directory uses", [name], call =>
        {
            var directory = Find(call, name);
            var cas = new X509Certificate2Collection();
            cas.ImportFromPem(directory.CaCertificates);
            (string Flag, string? Value)[] rows =
            [
                ("servers", string.Join(',', directory.Servers)),
                ("schema", SchemaOf(directory)),
                ("base-dn", directory.BaseDn),
                ("bind-dn", directory.BindDn ?? "(anonymous)"),
                ("bind-password", directory.BindPassword?.ToString()),
                ("ca", cas.Count == 0 ? "(the system's)" : string.Join("; ", cas.Select(ca => ca.Subject))),
                ("user-attribute", UserSearch.AttributeOf(directory)),
                ("user-filter", UserSearch.KindOf(directory)),
                ("group-base-dn", GroupSearch.BaseOf(directory)),
                ("domains", string.Join(',', UserSearch.DomainsOf(directory))),
                ("attributes", string.Join(',', directory.Attributes)),
                ("nt-hash-attribute", directory.NtHashAttribute),
                ("timeout", $"{directory.TimeoutSeconds} s"),
            ];
            foreach (var (flag, value) in rows)
            {
                Say(call, $"{flag,-19}{(string.IsNullOrEmpty(value) ? "(none)" : value)}");
            }

            return Task.CompletedTask;
        });
    }

    private static Verb Set()
    {
        var name = Inputs.Word("NAME", "The directory, as policy will name it");
        var password = Inputs.SecretFlag("--bind-password", "The password that goes with --bind-dn");
        var bindDn = Inputs.Flag("--bind-dn", "DN", "The account that searches. Default: anonymous");
        (Option<string> Flag, Func<LdapDirectory, string?, LdapDirectory> Apply)[] settings =
        [
            (Inputs.Flag("--servers", "URL,URL", "ldaps://HOST, or ldap://HOST for StartTLS, in the order to try"),
                (old, text) => old with { Servers = ListOf(text) }),
            (Inputs.Flag("--schema", $"{ActiveDirectory}|{OpenLdap}", $"The kind of directory. Default: {ActiveDirectory}"),
                (old, text) => old with { Schema = ParseSchema(text) }),
            (Inputs.Flag("--base-dn", "DN", "Where users are searched"), (old, text) => old with { BaseDn = text ?? "" }),
            (bindDn, (old, text) => old with { BindDn = text, BindPassword = null }),
            (Inputs.Flag("--ca", "FILE", "The CAs of the servers' certificates, in PEM. Default: the system's"),
                (old, text) => old with { CaCertificates = text is null ? null : File.ReadAllText(text) }),
            (Inputs.Flag("--user-attribute", "NAME", "Holds the login name. Default: sAMAccountName or uid"),
                (old, text) => old with { UserAttribute = text }),
            (Inputs.Flag("--user-filter", "FILTER", "What a user's entry must match besides its name"),
                (old, text) => old with { UserFilter = text }),
            (Inputs.Flag("--group-base-dn", "DN", "Where groups are searched. Default: the whole domain"),
                (old, text) => old with { GroupBaseDn = text }),
            (Inputs.Flag("--domains", "A,B", "Further names for DOMAIN in DOMAIN\\user and user@DOMAIN"),
                (old, text) => old with { Domains = ListOf(text) }),
            (Inputs.Flag("--attributes", "A,B", "Users' attributes that conditions can test"),
                (old, text) => old with { Attributes = ListOf(text) }),
            (Inputs.Flag("--nt-hash-attribute", "NAME", "Holds the NT hash for MSCHAPv2, such as sambaNTPassword"),
                (old, text) => old with { NtHashAttribute = text }),
            (Inputs.Flag("--timeout", "SECONDS", $"For a whole login. Default: {LdapDirectory.DefaultTimeoutSeconds}"),
                (old, text) => old with { TimeoutSeconds = ParseSeconds(text) }),
        ];
        Symbol[] inputs = [name, .. settings.Select(setting => setting.Flag), password];
        return new("set", "Add a directory, or change the settings given; an empty value means the default", inputs, async call =>
        {
            var secret = call.Get(password) is not null || call.Get(bindDn) is { Length: > 0 }
                ? new Secret(call.GetSecret(password, "bind password"))
                : null;
            var changes = await call.ChangeAsync(
                edit =>
                {
                    var directory = edit.Config.All<LdapDirectory>().Find(call.Get(name)) ?? new() { Name = call.Get(name) };
                    foreach (var (flag, apply) in settings)
                    {
                        directory = call.Get(flag) is { } text ? apply(directory, text.Length > 0 ? text : null) : directory;
                    }

                    edit.Put(directory with { BindPassword = secret ?? directory.BindPassword });
                },
                createDirectory: true);
            Say(call, changes.Count == 0 ? "Nothing changed." : $"Saved the directory {call.Get(name)}.");
        });
    }

    private static Verb Test()
    {
        var name = Inputs.Word("NAME", "The directory");
        var user = Inputs.Flag("--user", "USER", "Look this user up, and print the groups as conditions spell them");
        var password = Inputs.Flag("--password", "TEXT", "Check the user's password too");
        var ask = Inputs.Switch("--ask-password", "Ask for that password, or read it from standard input");
        return new("test", "Try each server of a directory, step by step", [name, user, password, ask], call =>
        {
            var directory = Find(call, name);
            if (call.Get(user) is null && (call.Get(ask) || call.Get(password) is not null))
            {
                throw new OperatorException($"A password needs {user.Name}.");
            }

            var text = call.Get(password) ?? (call.Get(ask) ? call.Terminal.ReadSecret("password", password.Name, false) : null);
            var check = new DirectoryCheck(directory, call.Time, line => Say(call, line));
            return check.Run(call.Get(user), text is null ? null : new(text))
                ? Task.CompletedTask
                : throw new OperatorException($"The test of the directory {directory.Name} failed.");
        });
    }

    private static LdapDirectory Find(Call call, Argument<string> name) =>
        call.ReadConfig().All<LdapDirectory>().Find(call.Get(name))
        ?? throw new OperatorException($"There is no directory {Printable.Quote(call.Get(name))}.");

    private static void Say(Call call, string line)
    {
        call.Terminal.Out.WriteLine(Printable.Escape(line));
        call.Terminal.Out.Flush();
    }

    private static ValueList<string> ListOf(string? text) =>
        [.. (text ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)];

    private static string SchemaOf(LdapDirectory directory) =>
        directory.Schema == DirectorySchema.OpenLdap ? OpenLdap : ActiveDirectory;

    private static DirectorySchema ParseSchema(string? text) => text?.ToLowerInvariant() switch
    {
        null or ActiveDirectory => DirectorySchema.ActiveDirectory,
        OpenLdap => DirectorySchema.OpenLdap,
        _ => throw new OperatorException($"--schema: {Printable.Quote(text)} is neither {ActiveDirectory} nor {OpenLdap}."),
    };

    private static int ParseSeconds(string? text) => text is null ? LdapDirectory.DefaultTimeoutSeconds
        : int.TryParse(text, CultureInfo.InvariantCulture, out var seconds) ? seconds
        : throw new OperatorException($"--timeout: {Printable.Quote(text)} is not a number of seconds.");
}

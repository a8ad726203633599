using System.Globalization;
using System.Text.RegularExpressions;
using Npgsql;

namespace Limen.Storage;

/// <summary>
/// Where the data is: in the embedded SQLite, or in a PostgreSQL named as libpq does. It prints without its password.
/// </summary>
public sealed partial class DatabaseUrl
{
    private const string Form = "postgresql://user:password@host:port/name";

    private readonly string _shown;

    private DatabaseUrl(string text, string shown, string? connectionString) =>
        (Text, _shown, ConnectionString) = (text, shown, connectionString);

    public static DatabaseUrl Embedded { get; } = new("sqlite", "sqlite", null);

    /// <summary>Whether several nodes can use it.</summary>
    public bool IsShared => ConnectionString is not null;

    internal string Text { get; }

    internal string? ConnectionString { get; }

    /// <exception cref="FormatException">The message repeats nothing of the text, any part of which may be a password.</exception>
    public static DatabaseUrl Parse(string text)
    {
        if (text.Equals(Embedded.Text, StringComparison.OrdinalIgnoreCase))
        {
            return Embedded;
        }

        if (Pattern().Match(text) is not { Success: true } url || text.Any(char.IsControl))
        {
            throw new FormatException($"it must be sqlite or {Form}, with any / ? # or space in the password percent-encoded");
        }

        if (url.Groups["port"].Captures.Any(
            port => int.Parse(port.Value, CultureInfo.InvariantCulture) is 0 or > ushort.MaxValue))
        {
            throw new FormatException("the port must be from 1 to 65535");
        }

        var hosts = url.Groups["hosts"].Value;
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = hosts,
            Username = Part("user"),
            Password = Part("password"),
            Database = Part("name"),
            TargetSessionAttributes = hosts.Contains(',') ? "primary" : null,
        };
        foreach (var option in url.Groups["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            Set(settings, [.. option.Split('=', 2).Select(Uri.UnescapeDataString)]);
        }

        var user = url.Groups["user"].Success ? $"{url.Groups["user"].Value}@" : "";
        return new(text, $"postgresql://{user}{hosts}/{url.Groups["name"].Value}", settings.ConnectionString);

        string? Part(string name) => url.Groups[name].Success ? Uri.UnescapeDataString(url.Groups[name].Value) : null;
    }

    public override string ToString() => _shown;

    private static void Set(NpgsqlConnectionStringBuilder settings, string[] option)
    {
        switch (option)
        {
            case ["sslmode", var mode and ("disable" or "allow" or "prefer" or "require" or "verify-ca" or "verify-full")]:
                settings.SslMode = Enum.Parse<SslMode>(mode.Replace("-", ""), ignoreCase: true);
                break;
            case ["sslrootcert", var file]:
                settings.RootCertificate = file;
                break;
            case ["sslcert", var file]:
                settings.SslCertificate = file;
                break;
            case ["sslkey", var file]:
                settings.SslKey = file;
                break;
            default:
                throw new FormatException(
                    "after the ? it takes sslmode (disable, allow, prefer, require, verify-ca or verify-full), sslrootcert, "
                    + "sslcert and sslkey");
        }
    }

    [GeneratedRegex(
        """
        ^postgres(ql)?://((?<user>[^:/?\#@\s]+)(:(?<password>[^/?\#\s]*))?@)?
        (?<hosts>(([a-z0-9._-]+|\[[0-9a-f:.]+\])(:(?<port>[0-9]{1,5}))?(,(?!/)|(?=/)))+)
        /(?<name>[^/?\#@\s]+)(\?(?<query>[^\#@\s]*))?\z
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Pattern();
}

using System.Text;
using Limen.Core.Collections;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>Which addresses an ACL is written for.</summary>
public enum AclFamily
{
    IPv4,
    IPv6,
    Either,
}

/// <summary>An ACL that the device fetches from us. The lines are the device's own language, and are not interpreted.</summary>
public sealed record DownloadableAcl : Entity
{
    public const string Prefix = "#ACSACL#-";

    /// <summary>With its prefix and number, a line must fit into one vendor attribute.</summary>
    public const int MaxLineBytes = 225;

    /// <summary>Far more than any switch has room for.</summary>
    public const int MaxLines = 50_000;

    public AclFamily Family { get; init; }

    public ValueList<string> Lines { get; init; }

    /// <summary>Devices cache an ACL by its full name, so this rises with every edit. It is the Unix time of the edit.</summary>
    public uint Version { get; init; }

    /// <summary>The name that devices ask for: <c>#ACSACL#-IP-name-65f1a2b3</c>.</summary>
    public string FullName(bool ipv6) => $"{Prefix}{(ipv6 ? "IPV6" : "IP")}-{Name}-{Version:x8}";

    internal override bool ShapesItsUsers => true;

    internal override Entity Stamp(Entity? before, ConfigEdit edit)
    {
        var old = before as DownloadableAcl;
        return this with
        {
            Version = old is not null && old.Lines == Lines
                ? old.Version
                : Math.Max((old?.Version ?? 0) + 1, (uint)Math.Max(0, (edit.Now - DateTime.UnixEpoch).TotalSeconds)),
        };
    }

    internal override void Validate(Validator check)
    {
        check.Name(Name, 64);
        check.That(
            Name.All(c => char.IsAsciiLetterOrDigit(c) || "_-.".Contains(c)), "name", "it may hold only letters, digits and _-.");
        check.Required("dacl", Lines.Count > 0);
        check.That(Lines.Count <= MaxLines, "dacl", $"it holds {MaxLines} lines at most");
        foreach (var (index, line) in Lines.Index())
        {
            if (string.IsNullOrWhiteSpace(line) || line.Any(char.IsControl) || Encoding.UTF8.GetByteCount(line) > MaxLineBytes)
            {
                check.That(false, "dacl", $"line {index + 1} needs 1 to {MaxLineBytes} bytes, and no control characters");
                return;
            }
        }
    }
}

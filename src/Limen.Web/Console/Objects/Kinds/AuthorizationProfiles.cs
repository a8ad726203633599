using System.Text.RegularExpressions;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Console.Parts;

namespace Limen.Web.Console.Objects.Kinds;

internal sealed partial class AuthorizationProfiles()
    : ObjectKind<AuthorizationProfile>("/results", "Authorization profiles", "authorization profile")
{
    public override string Lead => "What a rule gives an endpoint: a VLAN, an ACL, a redirect, or a refusal.";

    public override IReadOnlyList<string> Headings => ["Access", "Gives"];

    protected override Cell[] Cells(AuthorizationProfile entity, ConfigSnapshot config) =>
    [
        entity.Reject ? new Cell("Reject", Tone: "bad") : new Cell("Accept", Tone: "good"),
        string.Join(", ", new[]
        {
            entity.Vlan is { } vlan ? $"VLAN {vlan.Name}" : null,
            NameOf(entity.DaclId, config),
            NameOf(entity.Ipv6DaclId, config),
            entity.Acl,
            entity.AirespaceAcl,
            entity.Role is { } role ? $"role {role}" : null,
            entity.Redirect is null ? null : "a redirect",
            entity.Voice ? "the voice domain" : null,
            entity.Items.Count > 0 ? Words.Count(entity.Items.Count, "attribute") : null,
        }.OfType<string>()),
    ];

    protected override Section[] Form(AuthorizationProfile entity, ConfigSnapshot config) =>
    [
        new(null,
        [
            Ask.Name,
            Ask.Flag("reject", "Reject the login", p => p.Reject, (p, on) => p with { Reject = on }),
            Ask.Description,
        ]),
        new("Network",
        [
            Ask.Text("vlan", "VLAN", p => p.Vlan?.Name,
                (p, name) => p with { Vlan = name is null ? null : new(name, p.Vlan?.Tag ?? 0) })
                with { Help = "A number or a name." },
            Ask.Number("vlan.tag", "Tunnel tag", p => p.Vlan?.Tag, (p, tag) => p with
            {
                Vlan = p.Vlan is { } vlan ? vlan with { Tag = tag ?? 0 }
                    : tag is null ? null : throw new FormatException("it needs a VLAN"),
            }) with
            {
                Help = "The tag that the VLAN's attributes carry, 0 to 31. Most devices need none.",
            },
            Ask.Reference("dacl", "Downloadable ACL", "None", Acls(config, AclFamily.IPv6),
                p => p.DaclId, (p, id) => p with { DaclId = id }),
            Ask.Reference("ipv6Dacl", "Downloadable ACL for IPv6", "None", Acls(config, AclFamily.IPv4),
                p => p.Ipv6DaclId, (p, id) => p with { Ipv6DaclId = id }),
            Ask.Text("acl", "ACL on the device", p => p.Acl, (p, text) => p with { Acl = text }),
            Ask.Text("airespaceAcl", "ACL on a Cisco wireless controller",
                p => p.AirespaceAcl, (p, t) => p with { AirespaceAcl = t }),
            Ask.Text("role", "Role on the device", p => p.Role, (p, text) => p with { Role = text }),
            Ask.Flag("voice", "Put a phone into the voice domain", p => p.Voice, (p, on) => p with { Voice = on }),
        ]),
        new("Redirect",
        [
            Ask.Text("redirect.url", "URL", p => p.Redirect?.Url,
                (p, url) => p with { Redirect = url is null ? null : new(url, p.Redirect?.Acl) })
                with { Help = "{mac} and {session} in it are filled in." },
            Ask.Text("redirect.acl", "ACL that picks the traffic", p => p.Redirect?.Acl, (p, acl) => p with
            {
                Redirect = p.Redirect is { } to ? to with { Acl = acl }
                    : acl is null ? null : throw new FormatException("it needs a URL"),
            }),
        ]),
        new("Timers",
        [
            Ask.Number("reauthenticate", "Log in again after (seconds)",
                p => p.ReauthenticateSeconds, (p, seconds) => p with { ReauthenticateSeconds = seconds }),
            Ask.Number("idle", "End when idle for (seconds)",
                p => p.IdleSeconds, (p, seconds) => p with { IdleSeconds = seconds }),
            Ask.Flag("keep", "Stay connected while logging in again",
                p => p.KeepConnected, (p, on) => p with { KeepConnected = on }),
        ]),
        new(null,
        [
            Ask.Lines("attributes", "Other attributes", p => p.Items, Write, Parse, (p, items) => p with { Items = items }) with
            {
                Help = "One on each line, such as Radius:Class = staff. "
                    + "With <- in place of =, the value is that of an attribute of the policy, such as Radius:User-Name.",
            },
        ]),
    ];

    private static IEnumerable<Entity> Acls(ConfigSnapshot config, AclFamily unfit) =>
        config.All<DownloadableAcl>().Where(acl => acl.Family != unfit);

    private static string Write(ReplyItem item) =>
        $"{item.Dictionary}:{item.Name} {(item.ValueDictionary is { } source ? $"<- {source}:" : "= ")}{item.Value}";

    private static ReplyItem Parse(string line) => ItemLine().Match(line) is { Success: true, Groups: var parts }
        ? new(parts[1].Value.Trim(), parts[2].Value.Trim(), parts[4].Value.Trim(), Typed.OrNull(parts[3].Value))
        : throw Typed.Refuse(line, "of the form Dictionary:Attribute = value");

    [GeneratedRegex("^([^:=<]+):([^=<]+)(?:=|<-([^:]+):)(.+)$", RegexOptions.NonBacktracking)]
    private static partial Regex ItemLine();
}

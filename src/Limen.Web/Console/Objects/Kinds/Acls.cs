using Limen.Core.Configuration;
using Limen.Core.Policy;

namespace Limen.Web.Console.Objects.Kinds;

internal sealed class Acls() : ObjectKind<DownloadableAcl>("/acls", "Downloadable ACLs", "downloadable ACL")
{
    public override string Lead => "Access lists that a device fetches from Limen when an authorization profile names one.";

    public override IReadOnlyList<string> Headings => ["Written for", "Lines", "Used by"];

    protected override Cell[] Cells(DownloadableAcl entity, ConfigSnapshot config) =>
        [entity.Family.ToString(), $"{entity.Lines.Count:N0}", Members<AuthorizationProfile>(entity, config, "/results")];

    protected override Section[] Form(DownloadableAcl entity, ConfigSnapshot config) =>
    [
        new(null,
        [
            Ask.Name,
            Ask.Choice("family", "Written for", Typed.Options(Enum.GetNames<AclFamily>()),
                acl => acl.Family.ToString(), WithFamily),
            Ask.Lines("dacl", "Lines", acl => acl.Lines, line => line, line => line, (acl, lines) => acl with { Lines = lines })
                with { Help = "In the device's own language, such as permit udp any any eq 53. Limen does not interpret them." },
            Ask.Description,
        ]),
    ];

    private static DownloadableAcl WithFamily(DownloadableAcl acl, string? text) =>
        Enum.TryParse<AclFamily>(text, out var family) && Enum.IsDefined(family)
            ? acl with { Family = family }
            : throw Typed.Refuse(text ?? "", "one of the choices");
}

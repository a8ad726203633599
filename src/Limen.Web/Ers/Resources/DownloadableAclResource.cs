using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Ers.Model;
using static Limen.Web.Ers.Model.ErsField;

namespace Limen.Web.Ers.Resources;

internal sealed class DownloadableAclResource : Resource<DownloadableAcl>
{
    /// <summary>In the order of <see cref="AclFamily"/>.</summary>
    private static readonly string[] Types = ["IPV4", "IPV6", "IP_AGNOSTIC"];

    public override string Path => "downloadableacl";

    public override string JsonRoot => "DownloadableAcl";

    public override string Namespace => "network";

    public override int MinorVersion => 1;

    public override string Summary => "An ACL that a Cisco device fetches from the server when a login names it.";

    public override IReadOnlyList<ErsField> Fields { get; } =
    [
        Text("dacl", "Its lines, in the device's own language. Blank lines are dropped.") with { Required = true },
        Choice("daclType", Types) with { Default = Types[0] },
    ];

    public override string Example => """{"name":"Web_only","dacl":"permit tcp any any eq 443"}""";

    protected override JsonObject Write(DownloadableAcl entity, ConfigSnapshot config) =>
        new() { ["dacl"] = string.Join('\n', entity.Lines), ["daclType"] = Types[(int)entity.Family] };

    protected override DownloadableAcl Read(Submission submission, DownloadableAcl? existing) => (existing ?? new()) with
    {
        Name = submission.Name,
        Family = (AclFamily)Array.IndexOf(Types, submission.Document.Text("daclType")),
        Lines =
        [
            // One line too many is enough for the refusal, and a body could hold millions.
            .. submission.Document.Text("dacl")!.Split(
                '\n', DownloadableAcl.MaxLines + 1, StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
        ],
    };
}

using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Ers.Model;
using static Limen.Web.Ers.Model.ErsField;

namespace Limen.Web.Ers.Resources;

internal sealed class IdStoreSequenceResource : Resource<IdentitySequence>
{
    private const string Stores = "idSeqItem", Certificates = "certificateAuthenticationProfile";

    public override string Path => "idstoresequence";

    public override string JsonRoot => "IdStoreSequence";

    public override string Namespace => "identitystores";

    public override int MinorVersion => 1;

    public override string Summary => "Identity stores that are asked in turn until one knows the identity.";

    public override IReadOnlyList<ErsField> Fields { get; } =
    [
        Boolean("breakOnStoreFail", false, "Whether a directory that cannot be reached ends the search."),
        Text(Certificates, "How to read a client's certificate. Without one, certificates are refused."),
        List(Stores, $"Needed unless there is a {Certificates}.", Group(
            "item",
            "",
            Text("idstore", "The name of an internal store or a directory.") with { Required = true },
            Integer("order", 1, MaxItems, "Lower comes first."))),
        Text("parent") with { Inert = true },
    ];

    public override string Example => """{"name":"Local_users","idSeqItem":[{"idstore":"Internal Users","order":1}]}""";

    private static int MaxItems => DocumentReader.MaxItems;

    public override string ErsName(string field) => field == "stores" ? Stores : field;

    protected override JsonObject Write(IdentitySequence entity, ConfigSnapshot config) => new()
    {
        ["breakOnStoreFail"] = entity.BreakOnStoreFail,
        [Certificates] = entity.CertificateProfileId is { } profile ? config.Find(profile)?.Name : null,
        [Stores] = entity.StoreIds.Index()
            .ToArray(store => new JsonObject { ["idstore"] = config.Find(store.Item)?.Name, ["order"] = store.Index + 1 }),
    };

    protected override IdentitySequence Read(Submission submission, IdentitySequence? existing)
    {
        var document = submission.Document;
        var stores = document.Items(Stores).OrderBy(item => item.Number("order") ?? MaxItems);
        return (existing ?? new()) with
        {
            Name = submission.Name,
            BreakOnStoreFail = document.Flag("breakOnStoreFail"),
            CertificateProfileId = submission.Named<CertificateProfile>(Certificates, document.Text(Certificates)),
            StoreIds = [.. stores.Select(item => Store(item.Text("idstore")!, submission))],
        };
    }

    private static Guid Store(string name, Submission submission)
    {
        var store = IdentitySource.Find(name, submission.Edit.Config);
        if (store is null)
        {
            submission.Mistakes.Add($"{Stores}.idstore", $"there is no identity store named '{name}'");
        }

        return store?.Id ?? Guid.Empty;
    }
}

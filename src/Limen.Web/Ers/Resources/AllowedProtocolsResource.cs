using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Ers.Model;
using static Limen.Web.Ers.Model.ErsField;

namespace Limen.Web.Ers.Resources;

internal sealed class AllowedProtocolsResource : Resource<AllowedProtocols>
{
    private const string Prefers = "allowPreferredEapProtocol", Preferred = "preferredEapProtocol";
    private const string Cryptobinding = "requireCryptobinding";

    private static readonly (string Field, Protocol Protocol)[] Plain =
    [
        ("processHostLookup", Protocol.Lookup), ("allowPapAscii", Protocol.Pap), ("allowChap", Protocol.Chap),
        ("allowMsChapV2", Protocol.MsChapV2), ("allowEapMd5", Protocol.EapMd5), ("allowEapTls", Protocol.EapTls),
    ];

    private static readonly Tunnel Peap =
        new("allowPeap", "peap", [("allowPeapEapMsChapV2", Protocol.PeapMsChapV2), ("allowPeapEapGtc", Protocol.PeapGtc)]);

    private static readonly Tunnel Ttls = new(
        "allowEapTtls",
        "eapTtls",
        [
            ("eapTtlsPapAscii", Protocol.TtlsPap), ("eapTtlsMsChapV2", Protocol.TtlsMsChapV2),
            ("eapTtlsEapMsChapV2", Protocol.TtlsEapMsChapV2),
        ]);

    private static readonly Dictionary<string, Protocol> Preferences = new()
    {
        ["EAP_TLS"] = Protocol.EapTls,
        ["PEAP"] = Protocol.PeapMsChapV2,
        ["EAP_TTLS"] = Protocol.TtlsPap,
        ["EAP_MD5"] = Protocol.EapMd5,
    };

    public override string Path => "allowedprotocols";

    public override string JsonRoot => "AllowedProtocols";

    public override string Namespace => "policy";

    public override int MinorVersion => 1;

    public override string Summary => "The ways of logging in that a policy set permits.";

    public override IReadOnlyList<ErsField> Fields { get; } =
    [
        .. Plain.Select(entry => Boolean(entry.Field, false)),
        Boolean(Peap.Switch, false),
        Boolean(Ttls.Switch, false),
        .. Unused("allowMsChapV1", "allowLeap", "allowEapFast", "allowTeap", "eapTlsLBit", "allowWeakCiphersForEap"),
        Boolean("fiveG", null) with { Inert = true },
        Boolean("requireMessageAuth", false),
        Boolean(Prefers, false, $"Whether {Preferred} is offered first. For a method that Limen lacks:") with { Inert = true },
        Choice(Preferred, [.. Preferences.Keys, "EAP_FAST", "TEAP", "LEAP"], "The last three:") with { Inert = true },
        Group("eapTls", "", Unused("allowEapTlsAuthOfExpiredCerts", "eapTlsEnableStatelessSessionResume"))
            with { Inert = true, Open = true },
        Peap.Describe([Boolean(Cryptobinding, false), .. Unused("allowPeapEapTls", "allowPeapV0")]),
        Ttls.Describe(Unused("eapTtlsChap", "eapTtlsMsChapV1", "eapTtlsEapMd5")),
        Group("eapFast", "Kept as sent.") with { Inert = true, Open = true },
        Group("teap", "Kept as sent.") with { Inert = true, Open = true },
    ];

    public override string Example => """{"name":"MAB and certificates","processHostLookup":true,"allowEapTls":true}""";

    protected override JsonObject Write(AllowedProtocols entity, ConfigSnapshot config)
    {
        var document = Flags(Plain, entity);
        foreach (var tunnel in (Tunnel[])[Peap, Ttls])
        {
            var allowed = entity.Allowed.Any(tunnel.Carries);
            (document[tunnel.Switch], document[tunnel.Block]) = (allowed, allowed ? Flags(tunnel.Inner, entity) : null);
        }

        document[Peap.Block]?[Cryptobinding] = entity.RequireCryptobinding;
        document["eapTls"] = entity.Allowed.Contains(Protocol.EapTls) ? new JsonObject() : null;
        document["requireMessageAuth"] = entity.RequireMessageAuthenticator;
        if (entity.Preferred is { } preferred)
        {
            var name = Preferences.First(entry => Outer(entry.Value) == Outer(preferred)).Key;
            (document[Prefers], document[Preferred]) = (true, name);
        }

        return document;
    }

    protected override AllowedProtocols Read(Submission submission, AllowedProtocols? existing)
    {
        var (document, old) = (submission.Document, existing ?? new());
        Protocol? preferred = null;
        if (document.Flag(Prefers) && Preferences.TryGetValue(document.Text(Preferred) ?? "", out var method))
        {
            // What has an effect must not be kept among the inert fields too, where it would outlive a later change.
            preferred = method;
            document.Remove(Prefers);
            document.Remove(Preferred);
        }

        if (!document.Flag("allowEapTls"))
        {
            document.Remove("eapTls");
        }

        return old with
        {
            Name = submission.Name,
            Allowed = [.. Chosen(Plain, document), .. Peap.Read(submission, old), .. Ttls.Read(submission, old)],
            Preferred = preferred,
            RequireCryptobinding = document[Peap.Block]?.Flag(Cryptobinding) ?? old.RequireCryptobinding,
            RequireMessageAuthenticator = document.Flag("requireMessageAuth"),
        };
    }

    private static string? Outer(Protocol protocol) => protocol.Tunnel() ?? protocol.EapMethod();

    private static JsonObject Flags((string Field, Protocol Protocol)[] fields, AllowedProtocols entity) =>
        new(fields.Select(entry => KeyValuePair.Create(entry.Field, (JsonNode?)entity.Allowed.Contains(entry.Protocol))));

    private static IEnumerable<Protocol> Chosen((string Field, Protocol Protocol)[] fields, JsonNode group) =>
        fields.Where(entry => group.Flag(entry.Field)).Select(entry => entry.Protocol);

    private static ErsField[] Unused(params string[] names) =>
        [.. names.Select(name => Boolean(name, false) with { Inert = true })];

    /// <summary>A tunnelled method: the flag that allows it, and the block of its inner methods.</summary>
    private sealed record Tunnel(string Switch, string Block, (string Field, Protocol Protocol)[] Inner)
    {
        public bool Carries(Protocol protocol) => protocol.Tunnel() == Inner[0].Protocol.Tunnel();

        public ErsField Describe(ErsField[] others) => Group(
            Block,
            $"The inner methods. With {Switch} and without this, all that Limen has.",
            [.. Inner.Select(entry => Boolean(entry.Field, false)), .. others]) with
        { Open = true };

        public List<Protocol> Read(Submission submission, AllowedProtocols old)
        {
            if (!submission.Document.Flag(Switch))
            {
                submission.Document.Remove(Block);
                return [];
            }

            // An inner method that ISE has no field for stays as it is.
            var named = Inner.Select(entry => entry.Protocol).ToList();
            List<Protocol> allowed =
            [
                .. submission.Document[Block] is { } block ? Chosen(Inner, block) : named,
                .. old.Allowed.Where(Carries).Except(named),
            ];
            if (allowed.Count == 0)
            {
                submission.Mistakes.Add(Block, $"{Switch} needs one of {string.Join(", ", Inner.Select(entry => entry.Field))}");
            }

            return allowed;
        }
    }
}

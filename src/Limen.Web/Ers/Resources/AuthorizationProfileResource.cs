using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Ers.Model;
using static Limen.Web.Ers.Model.ErsField;

namespace Limen.Web.Ers.Resources;

/// <summary>ISE's shape has no role, no idle timer and no URL for a redirect. A write leaves those as they are.</summary>
internal sealed class AuthorizationProfileResource : Resource<AuthorizationProfile>
{
    private const string Accept = "ACCESS_ACCEPT", Reject = "ACCESS_REJECT";
    private const string Drops = "DEFAULT", Stays = "RADIUS_REQUEST";
    private const string Advanced = "advancedAttributes", Web = "webRedirection", Host = "staticIPHostNameFQDN";

    // The misspellings are ISE's.
    private const string Left = "leftHandSideDictionaryAttribue", Right = "rightHandSideAttribueValue";
    private const string ValueType = "AdvancedAttributeValueType";
    private const string Literal = "AttributeValue", FromDictionary = "AdvancedDictionaryAttribute";

    public override string Path => "authorizationprofile";

    public override string JsonRoot => "AuthorizationProfile";

    public override string Namespace => "policy";

    public override int MinorVersion => 3;

    public override string Summary => "What an authorization rule gives: a VLAN, ACLs, timers and other attributes.";

    public override IReadOnlyList<ErsField> Fields { get; } =
    [
        Choice("accessType", [Accept, Reject]) with { Default = Accept },
        Text("acl", "An ACL that is defined on the device."),
        List(Advanced, "Any attributes of the RADIUS dictionary.", Group(
            "advancedAttribute",
            "",
            Group(Left, "The attribute to send.", Side(FromDictionary, required: true)) with { Required = true },
            Group(Right, "A value, or the policy attribute that supplies one.", [.. Side(null, required: false), Text("value")])
                with { Required = true })),
        Unused("agentlessPosture"),
        Text("airespaceACL", "An ACL that is defined on a Cisco wireless controller."),
        Kept("airespaceIPv6ACL"),
        Kept("asaVpn"),
        Choice("authzProfileType", ["SWITCH", "TRUSTSEC", "TACACS"]) with { Inert = true, Default = "SWITCH" },
        Kept("autoSmartPort"),
        Kept("avcProfile"),
        Text("daclName", "A downloadable ACL for IPv4."),
        Unused("easywiredSessionCandidate"),
        Kept("interfaceTemplate"),
        Kept("ipv6ACLFilter"),
        Text("ipv6DaclName", "A downloadable ACL for IPv6."),
        Choice("macSecPolicy", ["MUST_SECURE", "SHOULD_SECURE", "MUST_NOT_SECURE"]) with { Inert = true },
        Unused("neat"),
        Text("profileName", "A device's own profile decides the spelling.") with { Inert = true, Default = "Cisco" },
        Group(
            "reauth",
            "When the endpoint logs in again.",
            Choice("connectivity", [Drops, Stays], $"With {Stays} it keeps its connection meanwhile.") with { Default = Drops },
            Integer("timer", 1, int.MaxValue, "Seconds.")),
        Unused("serviceTemplate"),
        Unused("trackMovement"),
        Group("vlan", "", Text("nameID", "A number or a name."), Integer("tagID", 0, 31, "The tag of RFC 2868.")),
        Boolean("voiceDomainPermission", false),
        Unused("webAuth"),
        Group(
            Web,
            $"Limen has no portal, so this has an effect only with {Host}.",
            Choice("WebRedirectionType", ["CentralizedWebAuth", "HotSpot", "NativeSupplicanProvisioning", "ClientProvisioning"])
                with { Inert = true, Default = "CentralizedWebAuth" },
            Text("acl", "The ACL on the device that says which traffic to redirect. Without a host:") with { Inert = true },
            Boolean("displayCertificatesRenewalMessages", null) with { Inert = true },
            Kept("portalName"),
            Text(Host, "Your own portal's host, with a port if it needs one.")),
    ];

    public override string Example => """{"name":"Printers","daclName":"PERMIT_ALL_IPV4_TRAFFIC","vlan":{"nameID":"20"}}""";

    public override string ErsName(string field) => field switch
    {
        "vlan" => "vlan.nameID",
        "dacl" or "ipv6Dacl" => $"{field}Name",
        "airespaceAcl" => "airespaceACL",
        "redirect.url" => $"{Web}.{Host}",
        "redirect.acl" => $"{Web}.acl",
        "attributes" => Advanced,
        _ => field,
    };

    protected override JsonObject Write(AuthorizationProfile entity, ConfigSnapshot config) => new()
    {
        ["accessType"] = entity.Reject ? Reject : Accept,
        ["acl"] = entity.Acl,
        [Advanced] = entity.Items.Count == 0 ? null : entity.Items.ToArray(item => new JsonObject
        {
            [Left] = Named(item.Dictionary, item.Name),
            [Right] = item.ValueDictionary is { } dictionary
                ? Named(dictionary, item.Value)
                : new() { [ValueType] = Literal, ["value"] = item.Value },
        }),
        ["airespaceACL"] = entity.AirespaceAcl,
        ["daclName"] = entity.DaclId is { } dacl ? config.Find(dacl)?.Name : null,
        ["ipv6DaclName"] = entity.Ipv6DaclId is { } dacl6 ? config.Find(dacl6)?.Name : null,
        ["reauth"] = entity.ReauthenticateSeconds is { } seconds
            ? new JsonObject { ["connectivity"] = entity.KeepConnected ? Stays : Drops, ["timer"] = seconds }
            : null,
        ["vlan"] = entity.Vlan is { } vlan ? new JsonObject { ["nameID"] = vlan.Name, ["tagID"] = vlan.Tag } : null,
        ["voiceDomainPermission"] = entity.Voice,
        [Web] = entity.Redirect is { } redirect
            ? new JsonObject { ["acl"] = redirect.Acl ?? "", [Host] = HostOf(redirect) }
            : null,
    };

    protected override AuthorizationProfile Read(Submission submission, AuthorizationProfile? existing)
    {
        var (document, profile) = (submission.Document, existing ?? new());
        var seconds = document["reauth"].Number("timer");
        return profile with
        {
            Name = submission.Name,
            Reject = document.Text("accessType") == Reject,
            Vlan = document["vlan"].Text("nameID") is { } vlan ? new(vlan, document["vlan"].Number("tagID") ?? 0) : null,
            DaclId = submission.Named<DownloadableAcl>("daclName", document.Text("daclName")),
            Ipv6DaclId = submission.Named<DownloadableAcl>("ipv6DaclName", document.Text("ipv6DaclName")),
            Acl = document.Text("acl"),
            AirespaceAcl = document.Text("airespaceACL"),
            Redirect = ReadRedirect(submission, profile.Redirect),
            ReauthenticateSeconds = seconds,
            KeepConnected = seconds is null ? profile.KeepConnected : document["reauth"].Text("connectivity") == Stays,
            Voice = document.Flag("voiceDomainPermission"),
            Items = [.. document.Items(Advanced).Select(ReadItem)],
        };
    }

    private static Redirect? ReadRedirect(Submission submission, Redirect? old)
    {
        var web = submission.Document[Web];
        if (web.Text(Host) is not { } host)
        {
            return null;
        }

        if (old is not null && host.Equals(HostOf(old), StringComparison.OrdinalIgnoreCase))
        {
            return old with { Acl = web.Text("acl") };
        }

        if (host.AsSpan().ContainsAny("/\\?#@") || !Uri.TryCreate($"https://{host}/", UriKind.Absolute, out _))
        {
            submission.Mistakes.Add($"{Web}.{Host}", "it must be a host's name or address, with a port if it needs one");
        }

        return new($"https://{host}/?mac={{mac}}&session={{session}}", web.Text("acl"));
    }

    private static ReplyItem ReadItem(JsonNode item)
    {
        var (left, right) = (item[Left], item[Right]);
        var dictionary = right.Text(ValueType) == Literal ? null : right.Text("dictionaryName");
        var value = right.Text(dictionary is null ? "value" : "attributeName") ?? "";
        return new(left.Text("dictionaryName")!, left.Text("attributeName")!, value, dictionary);
    }

    private static string HostOf(Redirect redirect) => new Uri(redirect.Url).Authority;

    private static JsonObject Named(string dictionary, string attribute) =>
        new() { [ValueType] = FromDictionary, ["dictionaryName"] = dictionary, ["attributeName"] = attribute };

    private static ErsField[] Side(string? type, bool required) =>
    [
        Choice(ValueType, [FromDictionary, Literal]) with { Default = type },
        Text("dictionaryName") with { Required = required },
        Text("attributeName") with { Required = required },
    ];

    private static ErsField Kept(string name) => Text(name) with { Inert = true };

    private static ErsField Unused(string name) => Boolean(name, false) with { Inert = true };
}

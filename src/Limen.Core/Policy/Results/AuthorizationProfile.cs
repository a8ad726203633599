using Limen.Core.Collections;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>A VLAN by number or name, with the tag of RFC 2868 that its attributes carry.</summary>
public sealed record Vlan(string Name, int Tag = 0);

/// <summary>Sends the endpoint's web traffic to a URL. <c>{mac}</c> and <c>{session}</c> in it are filled in.</summary>
/// <param name="Url">Where to.</param>
/// <param name="Acl">The ACL on the device that says which traffic.</param>
public sealed record Redirect(string Url, string? Acl = null);

/// <summary>Any attribute of the RADIUS dictionary, with its value as text.</summary>
/// <param name="Dictionary"><c>Radius</c>, or a vendor's name.</param>
/// <param name="Name">The attribute.</param>
/// <param name="Value">Its value; with <paramref name="ValueDictionary"/>, the policy attribute that supplies it.</param>
/// <param name="ValueDictionary">That attribute's dictionary.</param>
public sealed record ReplyItem(string Dictionary, string Name, string Value, string? ValueDictionary = null);

/// <summary>What an authorization rule gives. The device's vendor profile decides how each part is spelled.</summary>
public sealed record AuthorizationProfile : Entity
{
    public static readonly Guid PermitId = StableId.Of("authorization-profile/PermitAccess");
    public static readonly Guid DenyId = StableId.Of("authorization-profile/DenyAccess");

    /// <summary>What a quarantined endpoint gets, unless the rule that matched is itself about quarantine.</summary>
    public static readonly Guid QuarantineId = StableId.Of("authorization-profile/ANC_Quarantine");

    /// <summary>With its prefix, and with placeholders filled in, a value must still fit into one attribute.</summary>
    private const int MaxTextLength = 160;

    private const int MaxItems = 32;

    public bool Reject { get; init; }

    public Vlan? Vlan { get; init; }

    public Guid? DaclId { get; init; }

    public Guid? Ipv6DaclId { get; init; }

    /// <summary>An ACL that is defined on the device.</summary>
    public string? Acl { get; init; }

    /// <summary>An ACL that is defined on a Cisco wireless controller.</summary>
    public string? AirespaceAcl { get; init; }

    /// <summary>A role that is defined on the device.</summary>
    public string? Role { get; init; }

    public Redirect? Redirect { get; init; }

    /// <summary>After this many seconds the endpoint logs in again.</summary>
    public int? ReauthenticateSeconds { get; init; }

    /// <summary>Whether it keeps its connection meanwhile.</summary>
    public bool KeepConnected { get; init; } = true;

    public int? IdleSeconds { get; init; }

    /// <summary>Puts a phone into the port's voice domain.</summary>
    public bool Voice { get; init; }

    public ValueList<ReplyItem> Items { get; init; }

    internal override IEnumerable<Guid> References => new[] { DaclId, Ipv6DaclId }.OfType<Guid>();

    internal override void Validate(Validator check)
    {
        check.Name(Name);
        if (Vlan is var (vlan, tag))
        {
            check.Name(vlan, field: "vlan");
            check.That(!vlan.All(char.IsAsciiDigit)
                || (int.TryParse(vlan, out var id) && id is >= 1 and <= 4094), "vlan", "a number must be 1 to 4094");
            check.Range("vlan.tag", tag, 0, 31);
        }

        CheckDacl("dacl", DaclId, AclFamily.IPv6, check);
        CheckDacl("ipv6Dacl", Ipv6DaclId, AclFamily.IPv4, check);
        foreach (var (field,
            text) in new[] { ("acl", Acl), ("airespaceAcl", AirespaceAcl), ("role", Role), ("redirect.acl", Redirect?.Acl) })
        {
            check.Text(field, text, MaxTextLength);
        }

        check.Text("redirect.url", Redirect?.Url, MaxTextLength);
        check.That(
            Redirect is null || (Uri.TryCreate(Redirect.Url, UriKind.Absolute, out var url) && url.Scheme is "https" or "http"),
            "redirect.url",
            "it must be an https or http URL");
        check.Range("reauthenticate", ReauthenticateSeconds, 1, int.MaxValue);
        check.Range("idle", IdleSeconds, 1, int.MaxValue);
        check.That(Items.Count <= MaxItems, "attributes", $"a profile holds {MaxItems} attributes at most");
        foreach (var mistake in Items.Select(item => Objection(item, check.Config)).OfType<string>())
        {
            check.That(false, "attributes", mistake);
        }
    }

    private static void CheckDacl(string field, Guid? id, AclFamily wrong, Validator check)
    {
        check.Exists<DownloadableAcl>(field, id);
        check.That(
            id is null || (check.Config.Find(id.Value) as DownloadableAcl)?.Family != wrong, field, $"that ACL is for {wrong}");
    }

    private static string? Objection(ReplyItem item, ConfigSnapshot config)
    {
        var name = $"{item.Dictionary}:{item.Name}";
        if (config.Radius.FirstOrDefault(term =>
            name.Equals($"{term.Dictionary}:{term.Name}", StringComparison.OrdinalIgnoreCase))
            is not { MayBeSent: true } term)
        {
            return $"{name} is not an attribute that a policy can send";
        }

        if (item.ValueDictionary is not null)
        {
            return config.Attributes.Find(item.ValueDictionary, item.Value) is null
                ? $"there is no attribute {item.ValueDictionary}:{item.Value}"
                : null;
        }

        try
        {
            term.Spell(item.Value);
            return null;
        }
        catch (FormatException e)
        {
            return $"{name} needs {e.Message}, not '{item.Value}'";
        }
    }
}

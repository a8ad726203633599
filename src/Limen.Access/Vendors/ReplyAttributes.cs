using System.Globalization;
using System.Runtime.CompilerServices;
using Limen.Core.Attempts;
using Limen.Core.Policy;
using Limen.Radius;

namespace Limen.Access.Vendors;

/// <summary>A grant in the words of one vendor. It is worked out once, apart from what differs between logins.</summary>
internal sealed class ReplyAttributes
{
    private const uint TunnelTypeVlan = 13;
    private const uint TunnelMedium802 = 6;

    private static readonly ConditionalWeakTable<Grant, Dictionary<Form, ReplyAttributes>> Known = [];

    private readonly VendorProfile _vendor;
    private readonly AttributeWriter _fixed = new();
    private readonly List<string> _unsupported = [];
    private readonly string? _redirectUrl;
    private readonly bool _isEap;

    private ReplyAttributes(Grant grant, Form form)
    {
        var (vendor, isWireless, _) = form;
        (_vendor, _isEap) = (vendor, form.IsEap);
        var result = grant.Result;
        if (result.Voice && vendor.Results.ContainsKey("voiceVlan") && result.Vlan is not null)
        {
            Add(_fixed, "voiceVlan", result.Vlan.Name);
        }
        else
        {
            AddVlan(result.Vlan);
            Add(_fixed, "voice", result.Voice ? "" : null);
        }

        Add(_fixed, "dacl", grant.Dacl?.FullName(ipv6: false));
        Add(_fixed, "dacl", grant.Ipv6Dacl?.FullName(ipv6: true));
        Add(_fixed, isWireless && vendor.Results.ContainsKey("wirelessAcl") ? "wirelessAcl" : "acl", result.Acl);
        Add(_fixed, "wirelessAcl", result.AirespaceAcl);
        Add(_fixed, "role", result.Role);
        Add(_fixed, "redirectAcl", result.Redirect?.Acl);
        Add(_fixed, "securityGroup", grant.SecurityGroup is { } tag ? $"{tag.Value:x4}-{tag.Generation % 256:x2}" : null);
        _redirectUrl = Supports("redirectUrl", result.Redirect?.Url) ? result.Redirect?.Url : null;
        AddTimers(result);
        foreach (var item in result.Items.Where(item => item.ValueDictionary is null && Suits(item)))
        {
            _fixed.TryAdd(item.Name, item.Value, out _);
        }
    }

    /// <summary>
    /// Adds the decision's results to an Access-Accept. Returns a remark on those that could not be sent, if any.
    /// </summary>
    public static string? Write(PacketBuilder reply, Decision decision, VendorProfile vendor, Connection connection, bool isEap)
    {
        var form = new Form(vendor, connection.IsWireless, isEap);
        var (grant, forms) = (decision.Grant!, Known.GetOrCreateValue(decision.Grant!));
        ReplyAttributes? attributes;
        lock (forms)
        {
            if (!forms.TryGetValue(form, out attributes))
            {
                forms[form] = attributes = new(grant, form);
            }
        }

        return attributes.Write(reply, decision, connection);
    }

    private string? Write(PacketBuilder reply, Decision decision, Connection connection)
    {
        reply.Append(_fixed);
        if (_redirectUrl is not null)
        {
            Add(reply, "redirectUrl", _redirectUrl
                .Replace("{mac}", connection.Mac?.ToString('-'), StringComparison.Ordinal)
                .Replace("{session}", Uri.EscapeDataString(connection.AuditSessionId ?? ""), StringComparison.Ordinal));
        }

        var remark = _unsupported.Count == 0
            ? null
            : $"not sent, since the device's vendor profile lacks it: {string.Join(", ", _unsupported)}";
        foreach (var item in decision.ComputedItems.Span)
        {
            remark = !Suits(item) || reply.TryAdd(item.Name, item.Value, out var error) ? remark : $"not sent: {error}";
        }

        return remark;
    }

    // RFC 3579, 2.6.5.
    private bool Suits(ReplyItem item) => !_isEap || !item.Name.Equals("Reply-Message", StringComparison.OrdinalIgnoreCase);

    private void AddVlan(Vlan? vlan)
    {
        if (vlan is not null)
        {
            _fixed.AddTaggedInteger(AttributeType.TunnelType, (byte)vlan.Tag, TunnelTypeVlan);
            _fixed.AddTaggedInteger(AttributeType.TunnelMediumType, (byte)vlan.Tag, TunnelMedium802);
            _fixed.AddTaggedText(AttributeType.TunnelPrivateGroupId, (byte)vlan.Tag, vlan.Name);
        }
    }

    private void AddTimers(AuthorizationProfile result)
    {
        if (result.ReauthenticateSeconds is { } seconds)
        {
            // Session-Timeout means "log in again" with Termination-Action 1, and "disconnect" with 0 (RFC 3580, 3.17).
            _fixed.AddInteger(AttributeType.SessionTimeout, (uint)seconds);
            _fixed.AddInteger(AttributeType.TerminationAction, result.KeepConnected ? 1u : 0u);
        }

        if (result.IdleSeconds is { } idle)
        {
            _fixed.AddInteger(AttributeType.IdleTimeout, (uint)idle);
        }
    }

    private bool Supports(string result, string? value)
    {
        if (value is not null && !_vendor.Results.ContainsKey(result))
        {
            _unsupported.Add(result);
            return false;
        }

        return value is not null;
    }

    private void Add(AttributeWriter writer, string result, string? value)
    {
        if (Supports(result, value))
        {
            var (name, template) = _vendor.Results[result].Split('=', 2) is [var left, var right] ? (left, right) : default;

            // An operator may have written the suffix that the template adds, or chosen the other direction.
            var text = template == "{0}.in" && Path.GetExtension(value) is ".in" or ".out"
                ? value!
                : string.Format(CultureInfo.InvariantCulture, template, value);
            var definition = RadiusDictionary.Find(name)!;
            writer.AddText(definition.Vendor, definition.Type, text);
        }
    }

    private readonly record struct Form(VendorProfile Vendor, bool IsWireless, bool IsEap);
}

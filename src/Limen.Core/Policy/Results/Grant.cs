using Limen.Core.Collections;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>What an authorization rule gives, with its profiles merged and its references looked up.</summary>
public sealed class Grant
{
    internal Grant(IEnumerable<Guid> profileIds, Guid? securityGroupId, ConfigSnapshot config)
    {
        var profiles = profileIds.Select(id => config.All<AuthorizationProfile>().Find(id)!).ToList();
        ProfileNames = [.. profiles.Select(profile => profile.Name)];
        Result = profiles.Aggregate(new AuthorizationProfile(), (first, next) => first with
        {
            Reject = first.Reject || next.Reject,
            Vlan = first.Vlan ?? next.Vlan,
            DaclId = first.DaclId ?? next.DaclId,
            Ipv6DaclId = first.Ipv6DaclId ?? next.Ipv6DaclId,
            Acl = first.Acl ?? next.Acl,
            AirespaceAcl = first.AirespaceAcl ?? next.AirespaceAcl,
            Role = first.Role ?? next.Role,
            Redirect = first.Redirect ?? next.Redirect,
            ReauthenticateSeconds = first.ReauthenticateSeconds ?? next.ReauthenticateSeconds,
            KeepConnected = first.ReauthenticateSeconds is null ? next.KeepConnected : first.KeepConnected,
            IdleSeconds = first.IdleSeconds ?? next.IdleSeconds,
            Voice = first.Voice || next.Voice,
            Items = [.. first.Items, .. next.Items],
        });
        Dacl = Result.DaclId is { } dacl ? config.All<DownloadableAcl>().Find(dacl) : null;
        Ipv6Dacl = Result.Ipv6DaclId is { } dacl6 ? config.All<DownloadableAcl>().Find(dacl6) : null;
        SecurityGroup = securityGroupId is { } group ? config.All<SecurityGroup>().Find(group) : null;
        DaclName = Dacl?.FullName(ipv6: false) ?? Ipv6Dacl?.FullName(ipv6: true);
    }

    public ValueList<string> ProfileNames { get; }

    /// <summary>The profiles as one, without a name.</summary>
    public AuthorizationProfile Result { get; }

    public DownloadableAcl? Dacl { get; }

    public DownloadableAcl? Ipv6Dacl { get; }

    public SecurityGroup? SecurityGroup { get; }

    internal string? DaclName { get; }
}

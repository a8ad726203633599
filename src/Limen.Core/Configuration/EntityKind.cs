using Limen.Core.Administrators;
using Limen.Core.Attempts;
using Limen.Core.Certificates;
using Limen.Core.Devices;
using Limen.Core.Forwarding;
using Limen.Core.Identities;
using Limen.Core.Policy;
using Limen.Core.Posture;
using Limen.Core.Profiling;

namespace Limen.Core.Configuration;

/// <summary>A kind of configured object.</summary>
public sealed class EntityKind
{
    public static readonly IReadOnlyList<EntityKind> All =
    [
        Define<Endpoint>("endpoint", "endpoint"),
        Define<EndpointGroup>("endpoint-group", "endpoint group"),
        Define<User>("user", "user"),
        Define<UserGroup>("user-group", "user group"),
        Define<NetworkDevice>("device", "device"),
        Define<DeviceGroup>("device-group", "device group"),
        Define<Administrator>("administrator", "administrator"),
        Define<AllowedProtocols>("allowed-protocols", "allowed protocols list"),
        Define<AuthorizationProfile>("authorization-profile", "authorization profile"),
        Define<LibraryCondition>("condition", "condition"),
        Define<PolicySet>("policy-set", "policy set"),
        Define<CustomField>("endpoint-attribute", "custom attribute"),
        Define<EndpointProfile>("endpoint-profile", "profile"),
        Define<SecurityGroup>("security-group", "security group"),
        Define<SystemSettings>("settings", "settings"),
        Define<GlobalExceptions>("global-exceptions", "rule list"),
        Define<NetworkCondition>("network-condition", "network condition"),
        Define<DownloadableAcl>("dacl", "downloadable ACL"),
        Define<InternalSource>("internal-source", "identity source"),
        Define<IdentitySequence>("identity-sequence", "identity source sequence"),
        Define<CertificateProfile>("certificate-profile", "certificate profile"),
        Define<LdapDirectory>("directory", "directory"),
        Define<AncPolicy>("anc-policy", "ANC policy"),
        Define<AncAssignment>("anc-assignment", "ANC endpoint"),
        Define<ServerCertificate>("server-certificate", "server certificate"),
        Define<TrustedCertificate>("trusted-certificate", "trusted CA"),
        Define<LogicalProfile>("logical-profile", "logical profile"),
        Define<PostureRequirement>("posture-requirement", "posture requirement"),
        Define<PostureToken>("posture-token", "token"),
        Define<ReasonEdit>("reason-edit", "failure reason"),
        Define<Receiver>("receiver", "receiver"),
    ];

    private static readonly Dictionary<Type, int> Indexes = All.Index().ToDictionary(kind => kind.Item.Type, kind => kind.Index);

    private EntityKind(Type type, string key, string label, Func<IEnumerable<Entity>, Table> load) =>
        (Type, Key, Label, Load) = (type, key, label, load);

    public Type Type { get; }

    /// <summary>The kind's name in storage. It never changes.</summary>
    public string Key { get; }

    /// <summary>The kind's name in messages.</summary>
    public string Label { get; }

    internal Func<IEnumerable<Entity>, Table> Load { get; }

    public static EntityKind Of(Type type) => All[IndexOf(type)];

    internal static int IndexOf(Type type) => Indexes[type];

    private static EntityKind Define<T>(string key, string label) where T : Entity =>
        new(typeof(T), key, label, entities => new Table<T>([.. entities.Cast<T>()]));
}

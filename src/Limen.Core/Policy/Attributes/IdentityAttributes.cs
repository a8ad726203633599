using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Posture;
using Limen.Core.Profiling;
using static Limen.Core.Policy.RequestAttributes;

namespace Limen.Core.Policy;

/// <summary>The attributes that tell who logs in, and on what endpoint.</summary>
internal static class IdentityAttributes
{
    public const string InternalUser = "InternalUser";
    public const string Session = "Session";
    public const string AncPolicyName = "ANCPolicy";
    public const string EpsStatus = "EPSStatus";

    private const string Endpoints = "EndPoints";

    public static IEnumerable<PolicyAttribute> Of(ConfigSnapshot config)
    {
        var userPaths = config.All<UserGroup>().ToDictionary(group => group.Id, group => $"{UserGroup.PathRoot}:{group.Name}");
        var endpointPaths = config.All<EndpointGroup>().ToDictionary(
            group => group.Id, group => group.Lineage(config).Select(each => each.Path(config)).ToArray());
        ObjectName[] users = [.. userPaths.Select(path => new ObjectName(path.Key, path.Value))];
        ObjectName[] groups = [.. users, .. endpointPaths.Select(paths => new ObjectName(paths.Key, paths.Value[0]))];
        return
        [
            new("IdentityGroup", "Name", "The user's groups, and the endpoint's with those above it", facts =>
                facts.User is null ? EndpointGroups(facts) : [.. UserGroups(facts), .. EndpointGroups(facts)])
            {
                Stage = PolicyStage.Authorization,
                IsLookedUp = true,
                ObjectLabel = "user or endpoint group",
                Objects = _ => groups,
            },
            new(NetworkAccess, "AuthenticationStatus", "How authentication ended", facts => [facts.Status.ToString()])
            {
                Stage = PolicyStage.Authorization,
                IsLookedUp = true,
                Choices = Enum.GetNames<AuthenticationStatus>(),
            },
            Late(NetworkAccess, "AuthenticationIdentityStore", "The store that knew the identity", facts => One(facts.Store)),
            Late(InternalUser, "Name", "The user's name", facts => One(facts.User?.Name)),
            Late(InternalUser, "Description", "The user's description", facts => One(facts.User?.Description)),
            Late(InternalUser, "Email", "The user's address", facts => One(facts.User?.Email)),
            new(InternalUser, "IdentityGroup", "The user's groups", UserGroups)
            {
                Stage = PolicyStage.Authorization,
                IsLookedUp = true,
                ObjectLabel = "user group",
                Objects = _ => users,
            },
            .. EndpointAttributes(config),
            .. CertificateFields.All.Select(field =>
                Recorded(CertificateFields.Dictionary, field, PolicyStage.Authentication, null)),
            .. config.All<LdapDirectory>().SelectMany(directory => directory.Attributes.Prepend(DirectoryAnswer.Groups)
                .Select(name => Recorded(directory.Name, name, PolicyStage.Authorization, directory.Id))),
        ];

        string[] UserGroups(Facts facts) => [.. facts.User?.GroupIds.Select(id => userPaths[id]) ?? []];

        string[] EndpointGroups(Facts facts) => facts.Endpoint is { } endpoint ? endpointPaths[endpoint.GroupId] : [];
    }

    /// <summary>Users' custom attributes are not declared, so any other name is taken for one.</summary>
    public static PolicyAttribute Custom(string name) => Late(InternalUser, name, "A custom attribute", facts =>
        One(facts.User?.CustomAttributes.FirstOrDefault(custom =>
            custom.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Value));

    private static IEnumerable<PolicyAttribute> EndpointAttributes(ConfigSnapshot config) =>
    [
        new(Endpoints, "MACAddress", "The endpoint's MAC", facts =>
            One(facts.Connection.Mac?.ToString())) { Kind = ValueKind.Mac },
        new(Endpoints, "EndPointPolicy", "The endpoint's profile, and those above it", facts =>
            [.. facts.Profile?.Lineage(facts.Config).Select(profile => profile.Name) ?? []])
        {
            IsLookedUp = true,
            ObjectLabel = "profile",
            Objects = Names<EndpointProfile>,
        },
        new(Endpoints, "LogicalProfile", "The logical profiles that hold that profile", LogicalProfiles(config))
        {
            IsLookedUp = true,
            ObjectLabel = "logical profile",
            Objects = Names<LogicalProfile>,
        },
        Flag("AnomalousBehaviour", "Whether it may be spoofed", facts => facts.Endpoint?.Findings?.Spoofing is not null),
        Flag("RandomMAC", "Whether its MAC is locally administered", facts => facts.Connection.Mac?.IsRandom == true),
        new(Endpoints, "PortalUser", "Who registered the endpoint", facts =>
            One(facts.Endpoint?.PortalUser)) { IsLookedUp = true },
        new(Session, "PostureStatus", "Whether the endpoint is healthy", facts => [facts.Posture.ToString()])
        {
            IsLookedUp = true,
            Choices = Enum.GetNames<PostureStatus>(),
        },
        new(Session, AncPolicyName, "The ANC policy applied to the endpoint", facts => One(facts.Anc?.Name))
        {
            IsLookedUp = true,
            ObjectLabel = "ANC policy",
            Objects = Names<AncPolicy>,
        },
        new(Session, EpsStatus, "Quarantine if that policy quarantines", facts => facts.IsQuarantined ? ["Quarantine"] : [])
        {
            IsLookedUp = true,
            Choices = ["Quarantine"],
        },
        .. config.All<CustomField>().Select(field => new PolicyAttribute(Endpoints, field.Name, "A custom attribute", facts =>
            One(facts.Endpoint?.CustomValues.FirstOrDefault(custom => custom.AttributeId == field.Id).Value))
        {
            IsLookedUp = true,
            OwnerId = field.Id,
            Kind = field.Kind switch
            {
                AttributeKind.Text => ValueKind.Text,
                AttributeKind.TrueOrFalse => ValueKind.TrueOrFalse,
                AttributeKind.Address => ValueKind.Address,
                AttributeKind.Date => ValueKind.Date,
                _ => ValueKind.Number,
            },
        }),
    ];

    private static PolicyAttribute Flag(string name, string description, Predicate<Facts> holds) =>
        new(Endpoints, name, description, facts => [holds(facts) ? "true" : "false"])
        {
            IsLookedUp = true,
            Kind = ValueKind.TrueOrFalse,
            Choices = ["true", "false"],
        };

    private static Func<Facts, string[]> LogicalProfiles(ConfigSnapshot config)
    {
        var names = new Lazy<Dictionary<Guid, string[]>>(() => config.All<EndpointProfile>().ToDictionary(
            profile => profile.Id,
            profile => config.All<LogicalProfile>().Where(logical => logical.Holds(profile, config))
                .Select(logical => logical.Name).ToArray()));
        return facts => facts.Endpoint?.ProfileId is { } id ? names.Value[id] : [];
    }

    private static IEnumerable<ObjectName> Names<T>(ConfigSnapshot config) where T : Entity =>
        config.All<T>().Select(entity => new ObjectName(entity.Id, entity.Name));

    private static PolicyAttribute Late(string dictionary, string name, string description, Func<Facts, string[]> read) =>
        new(dictionary, name, description, read) { Stage = PolicyStage.Authorization, IsLookedUp = true };

    private static PolicyAttribute Recorded(string dictionary, string name, PolicyStage stage, Guid? ownerId)
    {
        var key = $"{dictionary}:{name}";
        var source = ownerId is null ? "the client's certificate" : "the directory";
        var fetched = $"{dictionary}:{DirectoryAnswer.Fetched}";
        return new(dictionary, name, $"From {source}", facts =>
        {
            if (facts.Recorded(fetched) is [var names, ..] && !names.Contains($",{name},", StringComparison.OrdinalIgnoreCase))
            {
                facts.Lacking ??= $"the value of {key}";
            }

            return facts.Recorded(key);
        })
        {
            Stage = stage,
            OwnerId = ownerId,
        };
    }
}

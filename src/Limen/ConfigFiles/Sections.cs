using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Core.Policy;
using Limen.Core.Posture;
using Limen.Core.Profiling;

namespace Limen.ConfigFiles;

/// <summary>Everything that a configuration file can hold.</summary>
internal static class Sections
{
    /// <summary>In the order of an export. They are read from last to first: a section's conditions use those below it.</summary>
    public static readonly IReadOnlyList<Section> All =
    [
        new PolicySetSection(),
        new GlobalExceptionSection(),
        new("conditions", new LibraryCondition { Condition = new AllOf([]) }),
        new("networkConditions", new NetworkCondition(),
            ("devices", typeof(NetworkDevice)), ("deviceGroups", typeof(DeviceGroup))),
        new("authorizationProfiles", new AuthorizationProfile(),
            ("dacl", typeof(DownloadableAcl)), ("ipv6Dacl", typeof(DownloadableAcl)))
        {
            Synonyms = [("attributes", "items"), ("reauthenticate", "reauthenticateSeconds"), ("idle", "idleSeconds")],
        },
        new("dacls", new DownloadableAcl()) { Synonyms = [("dacl", "lines")] },
        new("allowedProtocols", new AllowedProtocols()),
        new("identitySequences", new IdentitySequence(),
            ("stores", typeof(IdentitySource)), ("certificateProfile", typeof(CertificateProfile))),
        new("certificateProfiles", new CertificateProfile(), ("store", typeof(IdentitySource))),
        new DirectorySection(),
        new("securityGroups", new SecurityGroup()),
        new("ancPolicies", new AncPolicy()),
        new("postureRequirements", new PostureRequirement(), ("appliesTo", typeof(Entity))),
        new("logicalProfiles", new LogicalProfile(), ("profiles", typeof(EndpointProfile))),
        new ProfileSection { Synonyms = [("parentId", "parent")] },
        new("userGroups", new UserGroup()),
        new("endpointGroups", new EndpointGroup(), ("parent", typeof(EndpointGroup))) { Synonyms = [("parentId", "parent")] },
        new DeviceGroupSection(),
        new("customAttributes", new CustomField()) { Synonyms = [("attributeType", "kind")] },
        new DeviceSection { Synonyms = [("address", "networks"), ("secret", "sharedSecret")] },
    ];

    /// <summary>The records that are parts of an object.</summary>
    public static readonly IReadOnlyList<Shape> Parts =
    [
        new(new AuthenticationRule(), ("source", typeof(IdentitySource))),
        new(new AuthorizationRule(), ("profiles", typeof(AuthorizationProfile)), ("securityGroup", typeof(SecurityGroup))),
        new(new Vlan("")) { ShortForm = "name" },
        new(new Redirect("")) { ShortForm = "url" },
        ProfileCheckCodec.Shape,
    ];

    private sealed class PolicySetSection()
        : Section("policySets", new PolicySet(), ("allowedProtocols", typeof(AllowedProtocols)))
    {
        public override void Fill(IReadOnlyList<(Guid Id, MapNode Node)> listed, Reading reading)
        {
            base.Fill(listed, reading);
            foreach (var (_, node) in listed.SkipLast(1).Where(set => set.Id == PolicySet.DefaultId))
            {
                reading.Mistakes.Add(node, "the policy set Default takes every request, so it must come last");
            }

            var config = reading.Edit.Config;
            var sets = listed.Select(set => (PolicySet)config.Find(set.Id)!).Where(set => !set.IsDefault).ToList();
            if (!sets.SequenceEqual(PolicySet.InOrder(config).SkipLast(1)))
            {
                PolicySet.Arrange(sets, reading.Edit);
            }
        }

        protected override IEnumerable<Entity> InOrder(ConfigSnapshot config) => PolicySet.InOrder(config);
    }

    /// <summary>There is one such object, so the section is its list of rules.</summary>
    private sealed class GlobalExceptionSection() : Section("globalExceptions", new GlobalExceptions())
    {
        private Codec Rules => Shape.Fields.Single(each => each.Key == "rules").Codec;

        public override Node Write(ConfigSnapshot config) => Rules.Write(GlobalExceptions.Of(config).Rules, config);

        public override IReadOnlyList<(Guid Id, MapNode Node)> Declare(Node node, Reading reading) =>
            [(GlobalExceptions.SingletonId, new([(new("exceptions") { Line = node.Line }, node)]) { Line = node.Line })];

        public override void Fill(IReadOnlyList<(Guid Id, MapNode Node)> listed, Reading reading)
        {
            var present = GlobalExceptions.Of(reading.Edit.Config);
            if (Rules.TryRead(Key, listed[0].Node.Entries[0].Value, present.Rules, reading)
                is Core.Collections.ValueList<AuthorizationRule> rules && rules != present.Rules)
            {
                reading.Edit.Put(present with { Rules = rules });
            }
        }
    }

    /// <summary>An export leaves out the library's profiles that nobody has edited, which would drown the rest.</summary>
    private sealed class ProfileSection() : Section("profiles", new EndpointProfile(), ("parent", typeof(EndpointProfile)))
    {
        protected override IEnumerable<Entity> InOrder(ConfigSnapshot config) => base.InOrder(config).Except(BuiltIns.All);
    }

    private sealed class DirectorySection() : Section("directories", new LdapDirectory())
    {
        protected override Entity Complete(Entity entity) =>
            entity is LdapDirectory { BindDn: null } anonymous ? anonymous with { BindPassword = null } : entity;
    }

    private sealed class DeviceGroupSection() : Section("deviceGroups", new DeviceGroup())
    {
        protected override IEnumerable<Guid> Implied(IReadOnlyList<Guid> listed, ConfigEdit edit) =>
            from name in listed.Select(id => edit.Config.Find(id)!.Name)
            where name.Length <= DeviceGroup.MaxNameLength
            let parts = name.Split('#')
            from length in Enumerable.Range(0, parts.Length).Skip(2)
            select edit.Ensure<DeviceGroup>(string.Join('#', parts[..length])).Id;
    }

    private sealed class DeviceSection() : Section("devices", new NetworkDevice(), ("groups", typeof(DeviceGroup)))
    {
        // A kept secret would let the device go on sending RADIUS.
        protected override Entity Complete(Entity entity) =>
            entity is NetworkDevice { WithoutRadius: true } device ? device with { SharedSecret = null } : entity;
    }
}

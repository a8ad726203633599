using Limen.Core.Collections;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>
/// Something that an authentication rule can ask about an identity. Sources of all kinds share one set of names.
/// </summary>
public abstract record IdentitySource : Entity
{
    public static IEnumerable<IdentitySource> All(ConfigSnapshot config) =>
    [
        .. config.All<InternalSource>(), .. config.All<LdapDirectory>(), .. config.All<CertificateProfile>(),
        .. config.All<IdentitySequence>(),
    ];

    public static IdentitySource? Find(string name, ConfigSnapshot config) =>
        All(config).FirstOrDefault(source => source.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    internal override void Validate(Validator check)
    {
        check.Name(Name, forbidden: ":");
        if (All(check.Config)
            .Any(other => other.GetType() != GetType() && other.Name.Equals(Name, StringComparison.OrdinalIgnoreCase)))
        {
            check.Report(ProblemKind.Duplicate, "name", $"{Name} already exists as another identity source");
        }
    }
}

/// <summary>One of the sources that are part of Limen.</summary>
public sealed record InternalSource : IdentitySource
{
    public static readonly InternalSource Users = Named("Internal Users", "The users that are configured here");
    public static readonly InternalSource Endpoints = Named("Internal Endpoints", "The enrolled endpoints");
    public static readonly InternalSource Directories = Named("All_AD_Join_Points", "Every directory, in order of name");
    public static readonly InternalSource Guests = Named("Guest Users", "Always empty: Limen has no guest portal");
    public static readonly InternalSource Deny = Named("DenyAccess", "Refuses everyone");

    private static InternalSource Named(string name, string description) =>
        new() { Id = StableId.Of($"identity-source/{name}"), Name = name, Description = description };
}

/// <summary>Sources that are asked in turn until one knows the identity.</summary>
public sealed record IdentitySequence : IdentitySource
{
    public static readonly Guid AllUserStoresId = StableId.Of("identity-sequence/All_User_ID_Stores");

    private const int MaxStores = 16;

    /// <summary>Internal sources and directories.</summary>
    public ValueList<Guid> StoreIds { get; init; }

    /// <summary>How to read a client's certificate. Without one, certificates are refused.</summary>
    public Guid? CertificateProfileId { get; init; }

    /// <summary>Whether a directory that cannot be reached ends the search, and is not passed over.</summary>
    public bool BreakOnStoreFail { get; init; }

    internal override IEnumerable<Guid> References => CertificateProfileId is { } profile ? [profile, .. StoreIds] : StoreIds;

    internal override void Validate(Validator check)
    {
        base.Validate(check);
        check.Required("stores", StoreIds.Count > 0 || CertificateProfileId is not null);
        check.That(StoreIds.Count <= MaxStores, "stores", $"a sequence holds {MaxStores} stores at most");
        check.That(
            StoreIds.All(id => check.Config.Find(id) is InternalSource or LdapDirectory),
            "stores",
            "each must be an internal store or a directory");
        check.Exists<CertificateProfile>("certificateProfile", CertificateProfileId);
    }
}

/// <summary>Says which field of a client's certificate is its name, and where that name must be known.</summary>
public sealed record CertificateProfile : IdentitySource
{
    public static readonly Guid DefaultId = StableId.Of("certificate-profile/Preloaded_Certificate_Profile");

    /// <summary>Fields from <see cref="CertificateFields.All"/>. The first that the certificate has is its name.</summary>
    public ValueList<string> NameFields { get; init; } = [CertificateFields.CommonName, CertificateFields.AlternativeName];

    /// <summary>
    /// The internal users or a directory. If set, the name must be an enabled account there, and gets its groups.
    /// </summary>
    public Guid? StoreId { get; init; }

    internal override IEnumerable<Guid> References => StoreId is { } store ? [store] : [];

    internal override void Validate(Validator check)
    {
        base.Validate(check);
        check.Required("nameFields", NameFields.Count > 0);
        check.That(NameFields.All(CertificateFields.All.Contains), "nameFields",
            $"the fields are {string.Join(", ", CertificateFields.All)}");
        check.That(
            StoreId is not { } id || id == InternalSource.Users.Id || check.Config.Find(id) is LdapDirectory,
            "store",
            $"it must be {InternalSource.Users.Name} or a directory");
    }
}

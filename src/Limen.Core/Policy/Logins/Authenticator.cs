using Limen.Core.Attempts;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Identities;

namespace Limen.Core.Policy;

/// <summary>Puts one identity to an identity source. Each method returns the failure reason, or null for success.</summary>
internal sealed class Authenticator(Facts facts, IDirectoryClient directories, Trail trail)
{
    private ConfigSnapshot Config => facts.Config;

    private Credential? Credential => facts.Request.Credential;

    private bool HasCertificate => facts.Request.Protocol == Protocol.EapTls;

    public string? Detail { get; private set; }

    /// <summary>The store that gave the last answer.</summary>
    public Guid StoreId { get; private set; }

    public Guid? MustChangePassword { get; private set; }

    public ValueTask<Step?> AskAsync(IdentitySource source) => source switch
    {
        _ when source.Id == InternalSource.Deny.Id => new(Step.DeniedByAuthentication),
        CertificateProfile profile when HasCertificate => CheckCertificateAsync(profile),
        IdentitySequence { CertificateProfileId: { } id } when HasCertificate =>
            CheckCertificateAsync((CertificateProfile)Config.Find(id)!),
        _ when HasCertificate => new(Step.CertificateNotExpected),
        CertificateProfile => new(Step.NoStoreForCredential),
        IdentitySequence sequence => AskInTurnAsync(sequence),
        _ when source.Id == InternalSource.Directories.Id => AskInTurnAsync(new() { StoreIds = [source.Id] }),
        _ => AskStoreAsync(source),
    };

    private async ValueTask<Step?> AskInTurnAsync(IdentitySequence sequence)
    {
        trail.Add(Step.SequenceChosen);
        var stores = sequence.StoreIds.SelectMany<Guid, IdentitySource>(id =>
            id == InternalSource.Directories.Id ? Config.All<LdapDirectory>() : [(IdentitySource)Config.Find(id)!]);

        // If nobody knows the identity, a store that could not say is the likelier cause, and must not pass for "unknown".
        (Step Reason, string? Detail, string? Store) worst = (Step.UnknownIdentity, null, null);
        foreach (var store in stores.Where(store => store.Id != InternalSource.Guests.Id))
        {
            var failure = await AskStoreAsync(store);
            if (failure is not (Step.UnknownIdentity or Step.DirectoryUnreachable)
                || (failure == Step.DirectoryUnreachable && sequence.BreakOnStoreFail))
            {
                return failure;
            }

            worst = worst.Reason == Step.DirectoryUnreachable ? worst : (failure.Value, Detail, facts.Store);
        }

        trail.Add(Step.SequenceExhausted);
        (Detail, facts.Store) = (worst.Detail, worst.Store);
        return worst.Reason;
    }

    private ValueTask<Step?> AskStoreAsync(IdentitySource store)
    {
        (StoreId, facts.Store, Detail) = (store.Id, store.Name, null);
        return store is LdapDirectory directory ? AskDirectoryAsync(directory)
            : store.Id == InternalSource.Users.Id ? new(CheckUser())
            : store.Id == InternalSource.Endpoints.Id ? new(FindEndpoint())
            : new(store.Id == InternalSource.Deny.Id ? Step.DeniedByAuthentication : Step.UnknownIdentity);
    }

    private async ValueTask<Step?> CheckCertificateAsync(CertificateProfile profile)
    {
        facts.Store = profile.Name;
        facts.UserName = profile.NameFields
            .Select(field => facts.Evidence.FirstOrDefault(fact => fact.Name == $"{CertificateFields.Dictionary}:{field}").Value)
            .FirstOrDefault(name => name is not null);
        return facts.UserName is null ? Step.CertificateLacksName
            : profile.StoreId is { } store ? await AskStoreAsync((IdentitySource)Config.Find(store)!)
            : null;
    }

    private Step? FindEndpoint()
    {
        trail.Add(Step.SearchingEndpoints);
        var found = facts.Request.IsMab && facts.Endpoint is { Seen: false };
        trail.Add(found ? Step.EndpointFound : Step.EndpointNotFound);
        return found ? null : Step.UnknownIdentity;
    }

    private Step? CheckUser()
    {
        trail.Add(Step.SearchingUsers);
        if ((Credential is null && !HasCertificate) || FindUser(Config, facts.UserName) is not { } user)
        {
            trail.Add(Step.UserNotFound);
            return Step.UnknownIdentity;
        }

        trail.Add(Step.UserFound);
        Step? failure = !user.Enabled ? Step.UserDisabled
            : user.LastDay < DateOnly.FromDateTime(facts.Now) ? Step.UserExpired
            : Credential is null ? null
            : user.Password is null ? Step.PasswordNotSet
            : !Credential.Matches(user.Password) ? Step.WrongPassword
            : user.MustChangePassword ? Step.MustChangePassword
            : null;
        facts.User = failure is null ? user : null;
        MustChangePassword = failure == Step.MustChangePassword ? user.Id : null;
        return failure;
    }

    /// <summary>By the name as sent, and then without <c>DOMAIN\</c> or <c>@realm</c>.</summary>
    public static User? FindUser(ConfigSnapshot config, string? name)
    {
        if (name is null)
        {
            return null;
        }

        var bare = name.IndexOf('\\') is >= 0 and var slash ? name[(slash + 1)..]
            : name.LastIndexOf('@') is > 0 and var at ? name[..at]
            : null;
        return config.All<User>().Find(name) ?? (bare is null ? null : config.All<User>().Find(bare));
    }

    private async ValueTask<Step?> AskDirectoryAsync(LdapDirectory directory)
    {
        if (facts.Request.IsMab || string.IsNullOrEmpty(facts.UserName) || (Credential is null && !HasCertificate))
        {
            return Step.UnknownIdentity;
        }

        // LDAP takes a bind with an empty password for an anonymous one, and reports success (RFC 4513, 5.1.2).
        if (Credential?.Password is { Utf8.IsEmpty: true })
        {
            Detail = "the password is empty";
            return Step.WrongPassword;
        }

        trail.Add(Step.AskingDirectory);
        var answer = await directories.AskAsync(directory, facts.UserName, Credential?.Password);
        Detail = answer.Detail;
        var failure = answer.Failure ?? Credential switch
        {
            null or { Password: not null } => null,
            EarlierProof proof => proof.StoreId == directory.Id ? null : Step.WrongPassword,
            { TakesNtHash: true } when answer.NtHash is { } hash => Credential.MatchesNtHash(hash) ? null : Step.WrongPassword,
            _ => Step.NoStoreForCredential,
        };
        IEnumerable<NamedValue> said = failure == Step.UnknownIdentity ? [DirectoryAnswer.NoSuchUser]
            : failure is not null ? []
            : answer.Facts.Any(fact => fact.Name == DirectoryAnswer.Fetched) ? answer.Facts
            : answer.Facts.Append(
                new(DirectoryAnswer.Fetched, $",{string.Join(',', directory.Attributes.Prepend(DirectoryAnswer.Groups))},"));
        facts.Evidence = [.. facts.Evidence, .. said.Select(fact => fact with { Name = $"{directory.Name}:{fact.Name}" })];
        return failure;
    }
}

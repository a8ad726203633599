using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Core.Identities;

namespace Limen.Core.Policy;

/// <summary>One request's way through the policy: choose the set, authenticate, authorize. It reads memory only.</summary>
public static class Login
{
    /// <summary>Decides the request, noting each step in <paramref name="trail"/>. Without a credential it is MAB.</summary>
    public static Verdict Decide(ConfigSnapshot config, Connection connection, Credential? credential, DateTime now, Trail trail)
    {
        var protocol = credential?.Protocol ?? Protocol.Lookup;
        var facts = new Facts(config, connection, credential is null);
        var set = FirstMatch(Step.ChoosingPolicySet, config.Policy.Sets, facts, trail);
        var verdict = new Verdict
        {
            Outcome = Outcome.Rejected,
            Method = credential is null ? "mab" : NameOf(protocol),
            Protocol = NameOf(protocol),
            PolicySet = set.Name,
            AllowedProtocols = set.Protocols.Name,
            EndpointProfile = facts.Endpoint?.ProfileId is { } profile ? config.Find(profile)?.Name : null,
        };
        trail.Add(Step.ChoosingAllowedProtocols);
        if (set.Protocols.Objection(protocol) is { } objection)
        {
            trail.Fail(objection);
            return verdict;
        }

        var rule = FirstMatch(Step.RunningAuthenticationRules, set.Authentication, facts, trail);
        trail.Add(Step.IdentitySourceChosen);
        var isEndpoint = rule.SourceId == IdentitySources.InternalEndpointsId;
        var failure = isEndpoint ? FindEndpoint(facts, credential, trail) : CheckUser(config, connection, credential, facts, now, trail);
        verdict = verdict with
        {
            AuthenticationRule = rule.Name,
            IdentityStore = isEndpoint ? IdentitySources.InternalEndpoints : IdentitySources.InternalUsers,
            IdentityGroups = [.. facts.UserGroupPaths, .. facts.EndpointGroup is { } group ? [group.Name] : Array.Empty<string>()],
        };
        if (failure is null)
        {
            facts.Authenticated = true;
            trail.Add(Step.Authenticated);
        }
        else if (ApplyChoice(rule, failure.Value, trail) is not FailureChoice.Continue and var choice)
        {
            return verdict with { Outcome = choice == FailureChoice.Drop ? Outcome.Dropped : Outcome.Rejected };
        }

        var grant = FirstMatch(Step.RunningAuthorizationRules, set.Authorization, facts, trail);
        trail.Add(Step.AuthorizationProfileChosen);
        if (grant.Rejects && facts.Authenticated)
        {
            trail.Fail(Step.DeniedByAuthorization);
        }
        else if (grant.Rejects)
        {
            // That the identity is unknown is the cause worth reporting; the denial only follows from it.
            trail.Add(Step.DeniedByAuthorization);
        }

        return verdict with
        {
            Outcome = grant.Rejects ? Outcome.Rejected : Outcome.Accepted,
            AuthorizationRule = grant.Rule,
            AuthorizationProfiles = grant.ProfileNames,
        };
    }

    private static string NameOf(Protocol protocol) => protocol switch
    {
        Protocol.Lookup => "Lookup",
        Protocol.Pap => "PAP_ASCII",
        Protocol.Chap => "CHAP/MD5",
        _ => "MSCHAPV2",
    };

    private static T FirstMatch<T>(Step stage, Guarded<T>[] list, Facts facts, Trail trail)
    {
        trail.Add(stage);
        var match = list.First(entry => entry.Applies?.Invoke(facts) ?? true);
        trail.Add(match.Applies is null ? Step.DefaultRuleMatched : Step.RuleMatched);
        return match.Value;
    }

    private static Step? FindEndpoint(Facts facts, Credential? credential, Trail trail)
    {
        trail.Add(Step.SearchingEndpoints);
        var found = credential is null && facts.Endpoint is not null;
        trail.Add(found ? Step.EndpointFound : Step.EndpointNotFound);
        return found ? null : Step.UnknownIdentity;
    }

    private static Step? CheckUser(ConfigSnapshot config, Connection connection, Credential? credential, Facts facts, DateTime now, Trail trail)
    {
        trail.Add(Step.SearchingUsers);
        var user = connection.RadiusUserName is { } name ? FindUser(config, name) : null;
        if (user is null || credential is null)
        {
            trail.Add(Step.UserNotFound);
            return Step.UnknownIdentity;
        }

        trail.Add(Step.UserFound);
        Step? failure = !user.Enabled ? Step.UserDisabled
            : user.LastDay < DateOnly.FromDateTime(now) ? Step.UserExpired
            : user.Password is null ? Step.PasswordNotSet
            : !credential.Matches(user.Password) ? Step.WrongPassword
            : user.MustChangePassword ? Step.MustChangePassword
            : null;
        facts.User = failure is null ? user : null;
        return failure;
    }

    /// <summary>By the name as sent, and then without <c>DOMAIN\</c> or <c>@realm</c>.</summary>
    private static User? FindUser(ConfigSnapshot config, string name)
    {
        var bare = name.IndexOf('\\') is >= 0 and var slash ? name[(slash + 1)..]
            : name.LastIndexOf('@') is > 0 and var at ? name[..at]
            : null;
        return config.All<User>().Find(name) ?? (bare is null ? null : config.All<User>().Find(bare));
    }

    private static FailureChoice ApplyChoice(AuthenticationRule rule, Step failure, Trail trail)
    {
        trail.Fail(failure);
        var isUnknown = failure == Step.UnknownIdentity;
        trail.Add(isUnknown ? Step.ApplyingChoiceForUnknown : Step.ApplyingChoiceForFailure);
        var choice = isUnknown ? rule.IfUserNotFound : rule.IfAuthFail;
        trail.Add(choice switch
        {
            FailureChoice.Continue => Step.ChoiceIsContinue,
            FailureChoice.Drop => Step.ChoiceIsDrop,
            _ => Step.ChoiceIsReject,
        });
        return choice;
    }
}

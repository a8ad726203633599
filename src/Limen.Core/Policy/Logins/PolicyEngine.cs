using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Core.Identities;

namespace Limen.Core.Policy;

/// <summary>
/// One request's way through the policy: choose the set, authenticate, authorize. It reads memory only and returns at once,
/// unless a directory has to be asked.
/// </summary>
public sealed class PolicyEngine(IDirectoryClient directories, TimeProvider time)
{
    public RuleHits Hits { get; } = new();

    /// <summary>What the request's policy set permits. EAP needs to know before there is an identity to decide on.</summary>
    public AllowedProtocols ProtocolsFor(ConfigSnapshot config, LoginRequest request) =>
        config.Policy.Sets.FirstMatch(new(config, request, time.GetLocalNow()))!.Value.Protocols;

    /// <summary>Decides the request, noting each step in <paramref name="trail"/>.</summary>
    public ValueTask<Decision> DecideAsync(ConfigSnapshot config, LoginRequest request, Trail trail) =>
        RunAsync(new(config, request, time.GetLocalNow()), directories, Hits, trail);

    internal static async ValueTask<Decision> RunAsync(Facts facts, IDirectoryClient directories, RuleHits? hits, Trail trail)
    {
        var (config, request) = (facts.Config, facts.Request);
        trail.Add(Step.ChoosingPolicySet);
        var set = Hit(config.Policy.Sets.FirstMatch(facts)!, hits, trail);
        trail.Add(Step.ChoosingAllowedProtocols);
        if (set.Value.Protocols.Objection(request.Protocol) is { } objection)
        {
            trail.Fail(objection);
            return Conclude(facts, Outcome.Rejected, set, null, null);
        }

        trail.Add(Step.RunningAuthenticationRules);
        var rule = Hit(set.Value.Authentication.FirstMatch(facts)!, hits, trail);
        trail.Add(Step.IdentitySourceChosen);
        var authenticator = new Authenticator(facts, directories, trail);
        var failure = await authenticator.AskAsync(rule.Value.Source);
        facts.ForgetValues();
        if (Settle(facts, rule.Value.Rule, failure, authenticator.Detail, trail) is { } refusal)
        {
            return Conclude(facts, refusal, set, rule.Name, null) with { MustChangePassword = authenticator.MustChangePassword };
        }

        trail.Add(Step.RunningAuthorizationRules);
        var match = config.Policy.Authorize(set.Value, facts);
        var rejects = Hit(match, hits, trail).Value.Result.Reject;
        trail.Add(Step.AuthorizationProfileChosen);
        if (rejects && failure is null)
        {
            trail.Fail(match == config.Policy.Quarantine ? Step.Quarantined : Step.DeniedByAuthorization);
        }
        else if (rejects)
        {
            // That the identity is unknown is the cause worth reporting; the denial only follows from it.
            trail.Add(Step.DeniedByAuthorization);
        }

        var decision = Conclude(facts, rejects ? Outcome.Rejected : Outcome.Accepted, set, rule.Name, match);
        return failure is null && request.Protocol.Tunnel() is not null
            ? decision with { Proof = new(authenticator.StoreId, facts.User?.Password) }
            : decision;
    }

    /// <summary>Notes how authentication ended, and returns the outcome if the login ends there.</summary>
    private static Outcome? Settle(Facts facts, AuthenticationRule rule, Step? failure, string? detail, Trail trail)
    {
        if (failure is not { } reason)
        {
            facts.Status = AuthenticationStatus.AuthenticationPassed;
            trail.Add(Step.Authenticated);
            return null;
        }

        (facts.Status, var step, var choice) = reason switch
        {
            Step.UnknownIdentity => (AuthenticationStatus.UnknownUser, Step.ApplyingChoiceForUnknown, rule.IfUserNotFound),
            Step.DirectoryUnreachable =>
                (AuthenticationStatus.ProcessError, Step.ApplyingChoiceForProcessFailure, rule.IfProcessFail),
            _ => (AuthenticationStatus.AuthenticationFailed, Step.ApplyingChoiceForFailure, rule.IfAuthFail),
        };

        // An EAP method cannot end in success without the proof, and a dead directory must never turn into an accept.
        if (choice == FailureChoice.Continue
            && (facts.Request.Protocol.IsEap() || reason is Step.DirectoryUnreachable or Step.DeniedByAuthentication))
        {
            choice = FailureChoice.Reject;
        }

        trail.Fail(reason, detail);
        trail.Add(step);
        trail.Add(choice switch
        {
            FailureChoice.Continue => Step.ChoiceIsContinue,
            FailureChoice.Drop => Step.ChoiceIsDrop,
            _ => Step.ChoiceIsReject,
        });
        return choice switch { FailureChoice.Continue => null, FailureChoice.Drop => Outcome.Dropped, _ => Outcome.Rejected };
    }

    private static Decision Conclude(
        Facts facts, Outcome outcome, Entry<CompiledSet> set, string? authenticationRule, Entry<Grant>? match)
    {
        var (config, protocol) = (facts.Config, facts.Request.Protocol);
        var grant = outcome == Outcome.Accepted ? match!.Value : null;
        string[] endpointGroup = facts.Endpoint is { } endpoint ? [config.All<EndpointGroup>().Find(endpoint.GroupId)!.Name] : [];
        return new()
        {
            UserName = facts.UserName,
            Authenticated = facts.Status == AuthenticationStatus.AuthenticationPassed,
            Evidence = facts.ForTheRecord(),
            Grant = grant,
            ComputedItems = grant is { Result.Items.Count: > 0 } ? [.. Compute(grant, facts)] : [],
            Verdict = new()
            {
                Outcome = outcome,
                Method = facts.Request.IsMab ? "mab" : protocol.IsEap() ? "dot1x" : protocol.Name(),
                Protocol = protocol.Name(),
                PolicyRevision = config.PolicyRevision,
                PolicySet = set.Name,
                AllowedProtocols = set.Value.Protocols.Name,
                AuthenticationRule = authenticationRule,
                IdentityStore = facts.Store,
                IdentityGroups = facts.User is not { } user
                    ? [.. endpointGroup]
                    : [.. user.GroupIds.Select(id => $"{UserGroup.PathRoot}:{config.All<UserGroup>().Find(id)!.Name}"),
                        .. endpointGroup],
                AuthorizationRule = match?.Name,
                AuthorizationProfiles = match?.Value.ProfileNames ?? [],
                Vlan = grant?.Result.Vlan?.Name,
                Dacl = grant?.DaclName,
                SecurityGroup = grant?.SecurityGroup?.Name,
                EndpointProfile = facts.Profile?.Name,
                Posture = facts.Posture,
                MonitoredRules = facts.Monitored is { } monitored ? [.. monitored] : [],
            },
        };
    }

    private static IEnumerable<ReplyItem> Compute(Grant grant, Facts facts) => grant.Result.Items
        .Where(item => item.ValueDictionary is not null)
        .SelectMany(
            item => facts.Config.Attributes.Find(item.ValueDictionary!, item.Value)?.Read(facts).Take(1) ?? [],
            (item, value) => item with { Value = value, ValueDictionary = null });

    private static Entry<T> Hit<T>(Entry<T> entry, RuleHits? hits, Trail trail)
    {
        hits?.Count(entry.Id);
        trail.Add(entry.Name == Rule.DefaultName ? Step.DefaultRuleMatched : Step.RuleMatched);
        return entry;
    }
}

using Limen.Core.Attempts;
using Limen.Core.Collections;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>What a recorded login would get now. Exactly one of the two is set.</summary>
/// <param name="Verdict">The result, with its failure reason.</param>
/// <param name="Lacking">The fact that the policy needs and the record does not have.</param>
public sealed record Replayed(Verdict? Verdict, string? Lacking)
{
    /// <summary>What an accepted login would be given.</summary>
    internal Grant? Grant { get; init; }

    internal ValueList<ReplyItem> ComputedItems { get; init; }
}

/// <summary>
/// Puts a recorded login through a policy. It asks nobody and counts nothing. Users and endpoints are as they are now; whether
/// a password was right, and what a directory said, is known only where the recorded login found out.
/// </summary>
public static class Replay
{
    /// <summary>Whether the attempt reached the policy, and so can be replayed.</summary>
    public static bool IsPossible(Attempt attempt) => attempt.Verdict.PolicySet is not null;

    /// <param name="config">The policy, and the users and endpoints.</param>
    /// <param name="attempt">The login.</param>
    /// <param name="now">The time for expiry dates and posture.</param>
    /// <param name="clock">The local time for time conditions.</param>
    public static Replayed Decide(ConfigSnapshot config, Attempt attempt, DateTimeOffset now, DateTimeOffset clock) =>
        Decide(config, attempt, now, clock, []);

    /// <summary>Likewise, without trusting what was recorded of the directories in <paramref name="rewired"/>.</summary>
    internal static Replayed Decide(
        ConfigSnapshot config, Attempt attempt, DateTimeOffset now, DateTimeOffset clock, Guid[] rewired)
    {
        var (record, trail) = (new Record(attempt, rewired), new Trail());
        var request = RequestOf(attempt);

        // Under EAP-TLS the recorded name is what the policy of that time read from the certificate.
        request = request.Protocol == Protocol.EapTls ? request with { UserName = null }
            : request.IsMab ? request
            : request with { Credential = record };
        var facts = new Facts(config, request, now) { Clock = clock.DateTime };
        var deciding = PolicyEngine.RunAsync(facts, record, hits: null, trail);
        var decision = deciding.IsCompleted ? deciding.Result : throw new InvalidOperationException("A replay waited.");
        var verdict = decision.Verdict;
        return (record.Lacking ?? facts.Lacking) is { } lacking ? new(null, lacking)
            : verdict.Passed ? new(verdict, null) { Grant = decision.Grant, ComputedItems = decision.ComputedItems }
            : new(verdict with { Failure = trail.Failure }, null);
    }

    internal static LoginRequest RequestOf(Attempt attempt) =>
        new(attempt.Connection, attempt.Request, Protocols.Parse(attempt.Verdict.Protocol) ?? Protocol.Lookup)
        {
            UserName = attempt.UserName,
            Certificate = [.. attempt.Evidence.Where(
                fact => fact.Name.StartsWith($"{CertificateFields.Dictionary}:", StringComparison.Ordinal))],
        };

    /// <summary>Stands in for the peer and for the directories.</summary>
    private sealed class Record(Attempt attempt, Guid[] rewired) : Credential, IDirectoryClient
    {
        public string? Lacking { get; private set; }

        /// <summary>Any will do: it makes a directory's answer final, as it was when the login was recorded.</summary>
        public override Secret Password { get; } = new("recorded");

        private Verdict Verdict => attempt.Verdict;

        private bool WasAuthenticated => Verdict.Steps.Span.Contains(Step.Authenticated);

        /// <summary>
        /// What the store objected to. The verdict's own failure will not do: a rule may have gone on and admitted.
        /// </summary>
        private Step? Objection => Verdict.Steps.Span.IndexOf(Step.ApplyingChoiceForFailure) is > 0 and var choice
            ? Verdict.Steps[choice - 1]
            : null;

        public override bool Matches(Secret password)
        {
            var wasRight = WasAuthenticated || Objection == Step.MustChangePassword;
            if (Verdict.IdentityStore != InternalSource.Users.Name || !(wasRight || Objection == Step.WrongPassword))
            {
                Lacking ??= "whether the password is that of the internal user";
            }

            return wasRight;
        }

        public Task<DirectoryAnswer> AskAsync(LdapDirectory directory, string userName, Secret? password)
        {
            var prefix = $"{directory.Name}:";
            var said = attempt.Evidence.Where(fact => fact.Name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase))
                .Select(fact => fact with { Name = fact.Name[prefix.Length..] }).ToList();
            var isStranger = said.Contains(DirectoryAnswer.NoSuchUser);
            var hasJudged = Verdict.IdentityStore == directory.Name && (WasAuthenticated || Objection is not null);
            if (userName != attempt.UserName || rewired.Contains(directory.Id) || !(isStranger || hasJudged))
            {
                Lacking ??= $"what the directory '{directory.Name}' says of the user";
            }

            var failure = isStranger ? Step.UnknownIdentity : Objection;
            return Task.FromResult(new DirectoryAnswer { Failure = failure, Facts = [.. said] });
        }
    }
}

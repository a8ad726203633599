using Limen.Core.Attempts;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>What a recorded login would get now. Exactly one of the two is set.</summary>
/// <param name="Verdict">The result, with its failure reason.</param>
/// <param name="Lacking">The fact that the policy needs and the record does not have.</param>
public sealed record Replayed(Verdict? Verdict, string? Lacking);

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
    public static Replayed Decide(ConfigSnapshot config, Attempt attempt, DateTimeOffset now, DateTimeOffset clock)
    {
        var (record, trail) = (new Record(attempt), new Trail());
        var request = RequestOf(attempt);
        var needsPassword = !request.IsMab && request.Protocol != Protocol.EapTls;
        var facts = new Facts(config, needsPassword ? request with { Credential = record } : request, now) { Clock = clock.DateTime };
        var deciding = PolicyEngine.RunAsync(facts, record, hits: null, trail);
        var verdict = deciding.IsCompleted ? deciding.Result.Verdict : throw new InvalidOperationException("A replay waited.");
        return (record.Lacking ?? facts.Lacking) is { } lacking
            ? new(null, lacking)
            : new(verdict.Passed ? verdict : verdict with { Failure = trail.Failure }, null);
    }

    internal static LoginRequest RequestOf(Attempt attempt) =>
        new(attempt.Connection, attempt.Request, Protocols.Parse(attempt.Verdict.Protocol) ?? Protocol.Lookup)
        {
            UserName = attempt.UserName,
            Certificate = [.. attempt.Evidence.Where(fact => fact.Name.StartsWith($"{CertificateFields.Dictionary}:", StringComparison.Ordinal))],
        };

    /// <summary>Stands in for the peer and for the directories.</summary>
    private sealed class Record(Attempt attempt) : Credential, IDirectoryClient
    {
        public string? Lacking { get; private set; }

        /// <summary>Any will do: it makes a directory's answer final, as it was when the login was recorded.</summary>
        public override Secret Password { get; } = new("recorded");

        private Verdict Verdict => attempt.Verdict;

        private bool WasAuthenticated => Verdict.Steps.Span.Contains(Step.Authenticated);

        public override bool Matches(Secret password)
        {
            var wasRight = WasAuthenticated || Verdict.Failure == Step.MustChangePassword;
            if (Verdict.IdentityStore != InternalSource.Users.Name || !(wasRight || Verdict.Steps.Span.Contains(Step.WrongPassword)))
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
            var failure = said.Contains(DirectoryAnswer.NoSuchUser) ? Step.UnknownIdentity : WasAuthenticated ? null : Verdict.Failure;
            if (failure == Step.DirectoryUnreachable || (!said.Contains(DirectoryAnswer.NoSuchUser) && Verdict.IdentityStore != directory.Name))
            {
                Lacking ??= $"what the directory '{directory.Name}' says of the user";
            }

            return Task.FromResult(new DirectoryAnswer { Failure = failure, Facts = [.. said] });
        }
    }
}

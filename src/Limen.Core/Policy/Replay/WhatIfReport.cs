using Limen.Core.Identities;

namespace Limen.Core.Policy;

/// <summary>What a change would do to a login, the gravest first.</summary>
public enum Effect
{
    Loss,
    Gain,
    OtherResult,
    CannotTell,
}

/// <summary>An endpoint, a user, or a user on an endpoint.</summary>
public readonly record struct Party(MacAddress? Mac, string? UserName)
{
    public override string ToString() =>
        Mac is null ? UserName ?? "(no name)" : UserName is null ? $"{Mac}" : $"{UserName} on {Mac}";
}

/// <summary>The logins that a change would treat alike.</summary>
/// <param name="Effect">What would become of them.</param>
/// <param name="Present">The rule that decides them now, and what it gives.</param>
/// <param name="Draft">Likewise after the change.</param>
/// <param name="Logins">How many they are.</param>
/// <param name="Parties">How many different endpoints and users made them.</param>
/// <param name="Named">The first of those, each with the id of its latest such attempt.</param>
public sealed record WhatIfGroup(
    Effect Effect, string Present, string Draft, long Logins, int Parties, IReadOnlyList<(Party Party, long AttemptId)> Named);

/// <summary>What a replay found.</summary>
public sealed record WhatIfReport
{
    public required long Replayed { get; init; }

    /// <summary>Refusals that never reached the policy, and so cannot be put through it.</summary>
    public required long NotReplayable { get; init; }

    /// <summary>The number of logins with each effect.</summary>
    public required IReadOnlyDictionary<Effect, long> Logins { get; init; }

    /// <summary>By effect, the largest first.</summary>
    public required IReadOnlyList<WhatIfGroup> Groups { get; init; }

    public required int GroupsLeftOut { get; init; }

    /// <summary>
    /// False if there were too many to tell apart, so that each group's number of parties is the least there are.
    /// </summary>
    public required bool PartiesAreExact { get; init; }

    public long Unchanged => Replayed - Logins.Values.Sum();

    public static string Heading(Effect effect) => effect switch
    {
        Effect.Loss => "Would lose access",
        Effect.Gain => "Would gain access",
        Effect.OtherResult => "Would get another result",
        _ => "Cannot tell",
    };

    /// <summary>How many logins were replayed, and how many not.</summary>
    public string Summary => $"Logins replayed: {Replayed:N0}, of which {Unchanged:N0} would end the same."
        + (NotReplayable == 0 ? "" : $" Not replayed, because they failed before reaching the policy: {NotReplayable:N0}.");

    /// <summary><c>3 logins of 2 endpoints or users</c>.</summary>
    public string SizeOf(WhatIfGroup group) =>
        $"{group.Logins:N0} login{(group.Logins == 1 ? "" : "s")} of {(PartiesAreExact ? "" : "at least ")}{group.Parties:N0} "
        + (group.Parties == 1 ? "endpoint or user" : "endpoints or users");
}

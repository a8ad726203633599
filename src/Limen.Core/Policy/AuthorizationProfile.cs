using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>What an authorization rule gives.</summary>
public sealed record AuthorizationProfile : Entity
{
    public bool Reject { get; init; }

    internal override void Validate(Validator check) => check.Name(Name);
}

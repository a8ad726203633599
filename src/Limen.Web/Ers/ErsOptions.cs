namespace Limen.Web.Ers;

/// <summary>The settings of the ERS API that are fixed at the start. Whether it is on is in the configuration.</summary>
public sealed record ErsOptions
{
    /// <summary>More requests at once than this get 429.</summary>
    public int MaxConcurrentRequests { get; init; } = 100;

    /// <summary>Whether writes need the token that <c>X-CSRF-Token: fetch</c> gives.</summary>
    public bool RequireCsrfToken { get; init; }

    /// <summary>
    /// Whether media types of version 1.0 are answered as ISE 2.0 did, with pages from 1, instead of as 1.2 did.
    /// </summary>
    public bool AnswerAsRelease2 { get; init; }
}

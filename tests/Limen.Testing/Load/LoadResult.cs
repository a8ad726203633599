namespace Limen.Testing;

/// <summary>What a run of the load generator saw.</summary>
public sealed record LoadResult
{
    /// <summary>Requests answered with an Access-Accept or Accounting-Response whose authenticators were right.</summary>
    public int Granted { get; internal set; }

    /// <summary>Requests answered with something else, properly signed.</summary>
    public int Refused { get; internal set; }

    /// <summary>Datagrams that answer nothing in flight. A second answer to a retransmitted request is one.</summary>
    public int Stray { get; internal set; }

    public int Retransmitted { get; internal set; }

    /// <summary>Requests that got no valid answer, however often they were sent.</summary>
    public int Lost { get; internal set; }

    public TimeSpan Elapsed { get; internal set; }

    /// <summary>Granted requests per second.</summary>
    public double Rate => Granted / Elapsed.TotalSeconds;
}

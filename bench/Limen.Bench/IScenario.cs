namespace Limen.Bench;

/// <summary>One benchmark. It starts the servers that it needs, prints its figures and judges them against a target.</summary>
internal interface IScenario
{
    string Name { get; }

    string Description { get; }

    Task RunAsync(Effort effort, Report report);
}

/// <summary>How often and how long a rate is measured.</summary>
internal sealed record Effort(int Runs, TimeSpan RunTime, TimeSpan TrialTime)
{
    public static readonly Effort Full = new(5, TimeSpan.FromSeconds(10), TimeSpan.FromSeconds(2));
    public static readonly Effort Quick = new(3, TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(0.3));
}

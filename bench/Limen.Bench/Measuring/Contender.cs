namespace Limen.Bench.Measuring;

/// <summary>One measured run: granted requests per second, and the microseconds of CPU that each cost.</summary>
internal sealed record Sample(double Rate, double ServerCpu, double ClientCpu, int Retransmitted);

/// <summary>A running server, and the source of the conversations that it is given.</summary>
internal sealed record Contender(string Name, ChildProcess Process, RadiusPorts Ports, Func<int, Workload> Work)
{
    private static readonly TimeSpan IdleCheck = TimeSpan.FromMilliseconds(200);

    public Campus Campus { get; init; } = new(0);

    /// <summary>The CPU time of a database server that works for it, which counts as its own.</summary>
    public Func<TimeSpan> DatabaseCpu { get; init; } = () => TimeSpan.Zero;

    /// <summary>Other work that goes on for as long as each run.</summary>
    public Func<CancellationToken, Task> Beside { get; init; } = _ => Task.CompletedTask;

    /// <summary>Runs so many conversations, and throws unless every request was granted.</summary>
    public async Task<(Sample Sample, TimeSpan Elapsed)> DriveAsync(int conversations, int window)
    {
        var generator = new LoadGenerator(Ports, Work(conversations), window);
        GC.Collect();
        var (serverBefore, clientBefore) = (Process.CpuTime + DatabaseCpu(), Environment.CpuUsage.TotalTime);
        using var over = new CancellationTokenSource();
        var beside = Beside(over.Token);
        var result = await generator.RunAsync();
        await over.CancelAsync();
        await beside;
        var client = Environment.CpuUsage.TotalTime - clientBefore;
        if (generator.Completed.Count != conversations)
        {
            throw new InvalidOperationException($"{Name} did not grant every request: {result}\n{Process.Log}");
        }

        await SettleAsync();
        var server = Process.CpuTime + DatabaseCpu() - serverBefore;
        var sample = new Sample(
            result.Rate,
            server.TotalMicroseconds / result.Granted,
            client.TotalMicroseconds / result.Granted,
            result.Retransmitted);
        return (sample, result.Elapsed);
    }

    /// <summary>Work that a server put off is part of its cost, and must not slow the next contender's run.</summary>
    public Task SettleAsync() => Eventually.TrueAsync($"{Name} to fall idle", IsIdleAsync);

    private async Task<bool> IsIdleAsync()
    {
        var before = Process.CpuTime;
        await Task.Delay(IdleCheck);
        return Process.CpuTime - before <= IdleCheck / 20;
    }
}

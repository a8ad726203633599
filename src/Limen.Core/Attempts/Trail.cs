using System.Diagnostics;
using System.Runtime.InteropServices;
using Limen.Core.Collections;

namespace Limen.Core.Attempts;

/// <summary>The steps of an attempt, noted as they happen.</summary>
public sealed class Trail
{
    private readonly long _began = Stopwatch.GetTimestamp();
    private readonly List<Step> _steps = new(24);
    private List<int>? _milliseconds;

    /// <summary>The last failure noted.</summary>
    public Step? Failure { get; private set; }

    public string? Detail { get; private set; }

    /// <summary>Whole milliseconds from the first step to the last.</summary>
    public int Elapsed { get; private set; }

    public void Add(Step step)
    {
        var now = (int)Stopwatch.GetElapsedTime(_began).TotalMilliseconds;
        if (_steps.Count > 0 && (now > Elapsed || _milliseconds is not null))
        {
            (_milliseconds ??= [.. new int[_steps.Count - 1]]).Add(now - Elapsed);
            Elapsed = now;
        }

        _steps.Add(step);
    }

    public void Fail(Step reason, string? detail = null)
    {
        Add(reason);
        (Failure, Detail) = (reason, detail);
    }

    /// <summary>The record of the attempt: <paramref name="verdict"/> completed with these steps.</summary>
    public Attempt ToAttempt(Connection connection, Verdict verdict) => new()
    {
        Connection = connection,
        Verdict = Interner.Share(verdict with
        {
            Failure = verdict.Passed ? null : Failure,
            Steps = ValueList.Create<Step>(CollectionsMarshal.AsSpan(_steps)),
        }),
        Detail = Detail,
        ResponseMilliseconds = Elapsed,
        StepMilliseconds = ValueList.Create<int>(CollectionsMarshal.AsSpan(_milliseconds)),
    };
}

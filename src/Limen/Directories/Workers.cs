namespace Limen.Directories;

/// <summary>Threads of one directory's own for calls that block. They start when needed and end when idle.</summary>
internal sealed class Workers
{
    /// <summary>Also the most connections to one server. At 10 ms a login, enough for 800 logins a second.</summary>
    public const int MaxThreads = 8;

    /// <summary>A floor of switches starting at once. More would run out of time while waiting.</summary>
    public const int MaxWaiting = 512;

    private static readonly TimeSpan IdleLife = TimeSpan.FromMinutes(1);

    private readonly Queue<Action> _jobs = new();
    private int _threads;
    private int _idle;

    public int Waiting => _jobs.Count;

    /// <summary>False if too many wait already. The job must not throw.</summary>
    public bool TryRun(Action job)
    {
        lock (_jobs)
        {
            if (_jobs.Count >= MaxWaiting)
            {
                return false;
            }

            _jobs.Enqueue(job);
            if (_jobs.Count > _idle && _threads < MaxThreads)
            {
                new Thread(Work) { IsBackground = true, Name = "Directory" }.UnsafeStart();
                _threads++;
            }

            Monitor.Pulse(_jobs);
            return true;
        }
    }

    private void Work()
    {
        while (Next() is { } job)
        {
            job();
        }
    }

    private Action? Next()
    {
        lock (_jobs)
        {
            _idle++;
            while (_jobs.Count == 0 && Monitor.Wait(_jobs, IdleLife))
            {
                // Another thread took the job.
            }

            _idle--;
            _threads -= _jobs.TryDequeue(out var job) ? 0 : 1;
            return job;
        }
    }
}

using Limen.Core;
using Limen.Core.Operations;
using Microsoft.Extensions.Logging;

namespace Limen.Storage.Database;

/// <summary>A thread that repeats a chore. A failure is logged once, shows in health, and is tried again next time.</summary>
internal sealed class Worker : IDisposable
{
    private readonly ManualResetEventSlim _stop = new(false, spinCount: 0);
    private readonly Thread _thread;
    private readonly string _name;
    private volatile string? _failure;
    private volatile bool _finishing;

    public Worker(string name, TimeSpan interval, Action chore, ILogger log, bool atOnce = false)
    {
        _name = name;
        if (atOnce)
        {
            Run(chore, log);
        }

        _thread = new(() =>
        {
            while (!_stop.Wait(interval))
            {
                Run(chore, log);
            }

            if (_finishing)
            {
                Run(chore, log);
            }
        })
        { Name = name, IsBackground = true };
        _thread.Start();
    }

    public HealthCheck Health => _failure is { } failure ? new(_name, false, failure) : new(_name, true, "working");

    public void Dispose()
    {
        _stop.Set();
        _thread.Join();
        _stop.Dispose();
    }

    /// <summary>Stops, after doing the chore once more.</summary>
    public void Finish()
    {
        _finishing = true;
        Dispose();
    }

    private void Run(Action chore, ILogger log)
    {
        try
        {
            chore();
            if (_failure is not null)
            {
                log.Recovered(_name);
            }

            _failure = null;
        }
        catch (Exception e)
        {
            if (_failure != e.Message)
            {
                log.Failing(_name, e.Message, e is OperatorException ? null : e);
            }

            _failure = e.Message;
        }
    }
}

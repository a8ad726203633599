using Limen.Core.Policy;
using Microsoft.Extensions.Logging;

namespace Limen.Directories;

/// <summary>One server of a directory: its idle connections, and whether it is down.</summary>
internal sealed partial class DirectoryServer(LdapDirectory directory, string url, TimeProvider time, ILogger log) : IDisposable
{
    /// <summary>How long a server that failed is left alone while another one works.</summary>
    public static readonly TimeSpan Rest = TimeSpan.FromSeconds(30);

    /// <summary>Firewalls forget idle connections without a word, and a login would spend its time finding that out.</summary>
    private static readonly TimeSpan MaxIdle = TimeSpan.FromMinutes(1);

    private readonly Stack<(LdapLink Link, long Since)> _idle = new();
    private long _failedAt;
    private int _retrying;
    private bool _retired;
    private volatile string? _trouble;

    public string Url => url;

    /// <summary>Why it counts as down, or null.</summary>
    public string? Trouble => _trouble;

    public bool HasRested => time.GetElapsedTime(Volatile.Read(ref _failedAt)) >= Rest;

    /// <summary>A server that is down is tried by one thread at a time, which then calls <see cref="EndRetry"/>.</summary>
    public bool TryBeginRetry() => Interlocked.Exchange(ref _retrying, 1) == 0;

    public void EndRetry() => Volatile.Write(ref _retrying, 0);

    public T Ask<T>(TimeSpan limit, Func<LdapLink, T> question)
    {
        var start = time.GetTimestamp();
        try
        {
            if (TakeIdle() is { } idle)
            {
                try
                {
                    return AskOn(idle, limit, question);
                }
                catch (DirectoryException e) when (e.ServerIsDown && time.GetElapsedTime(start) < limit / 2)
                {
                    // The server closed it, as one does that restarts, and may well take a new one.
                    limit -= time.GetElapsedTime(start);
                }
            }

            return AskOn(new(directory, url), limit, question);
        }
        catch (DirectoryException e) when (e.ServerIsDown)
        {
            Volatile.Write(ref _failedAt, time.GetTimestamp());
            if (Interlocked.Exchange(ref _trouble, e.Message) is null)
            {
                LogDown(directory.Name, url, e.Message);
            }

            CloseIdle();
            throw;
        }
    }

    public void Dispose()
    {
        Volatile.Write(ref _retired, true);
        CloseIdle();
    }

    private T AskOn<T>(LdapLink link, TimeSpan limit, Func<LdapLink, T> question)
    {
        T answer;
        try
        {
            answer = link.Within(limit, time, () => question(link));
        }
        catch
        {
            link.Dispose();
            throw;
        }

        if (Interlocked.Exchange(ref _trouble, null) is not null)
        {
            LogUp(directory.Name, url);
        }

        lock (_idle)
        {
            _idle.Push((link, time.GetTimestamp()));
            if (_retired)
            {
                CloseIdle();
            }
        }

        return answer;
    }

    private LdapLink? TakeIdle()
    {
        lock (_idle)
        {
            if (_idle.TryPeek(out var newest) && time.GetElapsedTime(newest.Since) < MaxIdle)
            {
                return _idle.Pop().Link;
            }

            CloseIdle();
            return null;
        }
    }

    private void CloseIdle()
    {
        lock (_idle)
        {
            while (_idle.TryPop(out var idle))
            {
                idle.Link.Dispose();
            }
        }
    }

    [LoggerMessage(760, LogLevel.Warning, "Directory {Directory}: {Url} is down: {Trouble}")]
    private partial void LogDown(string directory, string url, string trouble);

    [LoggerMessage(761, LogLevel.Information, "Directory {Directory}: {Url} answers again")]
    private partial void LogUp(string directory, string url);
}

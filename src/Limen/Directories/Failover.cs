using Limen.Core.Attempts;
using Limen.Core.Policy;
using Microsoft.Extensions.Logging;

namespace Limen.Directories;

/// <summary>A directory's servers under one version of its settings, and the order in which a login tries them.</summary>
internal sealed class Failover(LdapDirectory directory, Workers workers, TimeProvider time, ILogger log) : IDisposable
{
    private readonly DirectoryServer[] _servers =
        [.. directory.Servers.Select(url => new DirectoryServer(directory, url, time, log))];

    public LdapDirectory Directory => directory;

    public TimeSpan Limit => TimeSpan.FromSeconds(directory.TimeoutSeconds);

    public int ServersDown => _servers.Count(server => server.Trouble is not null);

    /// <summary>Empty if no server is down.</summary>
    public string Troubles => string.Join("; ", _servers
        .Select(server => server.Trouble is { } trouble ? $"{server.Url}: {trouble}" : null)
        .OfType<string>());

    public static DirectoryAnswer Unreachable(string detail) => new() { Failure = Step.DirectoryUnreachable, Detail = detail };

    /// <summary>
    /// Blocks. Servers that are down are passed over, and looked at in the background. If all are down, one login at a time tries
    /// each, so that the first after an outage succeeds and the others do not wait.
    /// </summary>
    public DirectoryAnswer Ask(UserLookup lookup, Task answered)
    {
        var up = Array.FindAll(_servers, server => server.Trouble is null);
        var isOutage = up.Length == 0;
        var candidates = isOutage ? _servers : up;
        if (!isOutage)
        {
            Array.ForEach(_servers, ProbeIfDue);
        }

        // A fixed share, and not what is left of the login's time, so that waiting in the queue is not held against a server.
        var share = Limit / candidates.Length;
        foreach (var server in candidates.TakeWhile(_ => !answered.IsCompleted))
        {
            if (isOutage ? !server.TryBeginRetry() : server.Trouble is not null)
            {
                continue;
            }

            try
            {
                return server.Ask(share, link => lookup.Run(link));
            }
            catch (DirectoryException e) when (!e.ServerIsDown)
            {
                return Unreachable($"{server.Url}: {e.Message}");
            }
            catch (DirectoryException)
            {
                // The server keeps the cause.
            }
            finally
            {
                if (isOutage)
                {
                    server.EndRetry();
                }
            }
        }

        return Unreachable(Troubles);
    }

    public void Dispose() => Array.ForEach(_servers, server => server.Dispose());

    private void ProbeIfDue(DirectoryServer server)
    {
        if (server is { Trouble: not null, HasRested: true } && server.TryBeginRetry() && !workers.TryRun(() => Probe(server)))
        {
            server.EndRetry();
        }
    }

    private void Probe(DirectoryServer server)
    {
        try
        {
            server.Ask(Limit / _servers.Length, link => link.HasEntry(directory.BaseDn));
        }
        catch (Exception)
        {
            // It stays down, and nothing that goes wrong here is worth the process.
        }
        finally
        {
            server.EndRetry();
        }
    }
}

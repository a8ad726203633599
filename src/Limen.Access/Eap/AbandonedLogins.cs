using System.Net;
using Limen.Access.Intake;
using Limen.Core.Attempts;
using Limen.Core.Operations;
using Limen.Core.Sessions;

namespace Limen.Access.Eap;

/// <summary>Records conversations that never ended. The records are rationed, since starting one costs a peer nothing.</summary>
internal sealed class AbandonedLogins(SessionTracker sessions, DropReporter drops, TimeProvider time)
{
    private readonly Ration<IPAddress> _records = new(time, TimeSpan.FromSeconds(10), keys: 100, perKey: 20);
    private long _count;

    public Metric Metric => new(
        "limen_eap_abandoned_total", "EAP conversations never finished.", MetricKind.Counter, Volatile.Read(ref _count));

    public void Record(EapLogin login, Step reason)
    {
        Interlocked.Increment(ref _count);
        try
        {
            if (_records.TryTake(login.Connection.Nas.Source, out _))
            {
                sessions.Record(login.Abandon(reason));
            }
        }
        catch (Exception exception)
        {
            // On a timer's thread it would end the process.
            drops.Error(exception);
        }
    }
}

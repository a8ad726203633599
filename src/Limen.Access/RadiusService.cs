using System.Net;
using System.Net.Sockets;
using Limen.Access.Accounting;
using Limen.Access.Eap;
using Limen.Access.Intake;
using Limen.Access.Logins;
using Limen.Core;
using Limen.Core.Configuration;
using Limen.Core.Operations;
using Limen.Core.Policy;
using Limen.Core.Profiling;
using Limen.Core.Sessions;
using Limen.Radius;
using Microsoft.Extensions.Logging;

namespace Limen.Access;

/// <summary>The RADIUS ports and all that happens behind them.</summary>
public sealed class RadiusService : IStatusSource, IDisposable
{
    private readonly List<RadiusListener> _listeners = [];
    private readonly AccessCounters _counters = new();
    private readonly EapHandler _eap;
    private volatile bool _receiving;

    /// <summary>Opens the ports. Nothing is read from them before <see cref="Start"/>.</summary>
    /// <exception cref="OperatorException">A port that is not optional cannot be had.</exception>
    public RadiusService(
        AccessOptions options, IConfigStore config, PolicyEngine policy, SessionTracker sessions, Profiler profiler,
        Reauthorizer reauthorizer, TimeProvider time, ILogger log)
    {
        var drops = new DropReporter(sessions, _counters, time, log);
        var responder = new Responder(options.NodeName, sessions, profiler, drops, _counters, time, log);
        var certificates = options.Certificates ?? throw new ArgumentException("EAP needs a certificate.", nameof(options));
        _eap = new(certificates, config, policy, sessions, responder, drops, time);
        var logins = new LoginHandler(options, policy, responder, _eap, new(sessions, drops), drops);
        var accounting = new AccountingHandler(sessions, profiler, reauthorizer, drops, _counters);
        var flag = "--auth-port";
        try
        {
            AuthenticationEndPoints = Bind(options.Authentication, new(logins, config, drops, _counters), time, log);
            flag = "--acct-port";
            AccountingEndPoints = Bind(options.Accounting, new(accounting, config, drops, _counters), time, log);
        }
        catch (RadiusBindException e)
        {
            Dispose();
            var remedy = e.Cause is SocketError.AddressAlreadyInUse or SocketError.AccessDenied
                ? $"choose another with {flag}"
                : "check --bind";
            throw new OperatorException($"{e.Message.TrimEnd('.')}; {remedy}.", e);
        }
    }

    public IReadOnlyList<IPEndPoint> AuthenticationEndPoints { get; }

    public IReadOnlyList<IPEndPoint> AccountingEndPoints { get; }

    public void Start()
    {
        _listeners.ForEach(listener => listener.Start());
        _receiving = true;
    }

    /// <summary>
    /// Takes no more requests. Close the journal next, and then dispose this, so that its acknowledgements leave.
    /// </summary>
    public void StopReceiving()
    {
        _receiving = false;
        Parallel.ForEach(_listeners, listener => listener.StopReceiving());
    }

    public IEnumerable<HealthCheck> Health() => [new("radius", _receiving, _receiving ? "listening" : "not listening")];

    public IEnumerable<Metric> Metrics() =>
        _counters.Metrics(counter => _listeners.Sum(listener => listener.Counters[counter])).Concat(_eap.Metrics());

    public void Dispose()
    {
        _listeners.ForEach(listener => listener.Dispose());
        _eap.Dispose();
    }

    private List<IPEndPoint> Bind(IReadOnlyList<RadiusPort> ports, PortHandler handler, TimeProvider time, ILogger log)
    {
        var bound = new List<IPEndPoint>();
        foreach (var port in ports)
        {
            try
            {
                // Port 0 is chosen once, so that every address has the same.
                var number = port.EndPoint.Port == 0 && bound.Count > 0 ? bound[0].Port : port.EndPoint.Port;
                _listeners.Add(new(new(port.EndPoint.Address, number), handler, time));
                bound.Add(_listeners[^1].LocalEndPoint);
            }
            catch (RadiusBindException e) when (port.Optional)
            {
                log.PortSkipped(e.Message);
            }
        }

        return bound;
    }
}

using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using Limen.Core.Certificates;
using Limen.Web;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Limen.Hosting;

/// <summary>Kestrel and routing, and nothing else: no configuration sources, file watchers or ASPNETCORE_ variables.</summary>
internal static class HttpsHost
{
    /// <summary>Each connection holds a descriptor and TLS buffers, and RADIUS needs descriptors too.</summary>
    private const int MaxConnections = 2000;

    /// <summary>Leaves most of them to the others when one client stalls, and is still ample for a proxy.</summary>
    private const int MaxConnectionsPerAddress = 500;

    /// <summary>Enough for the largest bulk request; calls that need less set their own limit.</summary>
    private const int MaxBodyBytes = 10 << 20;
    private const int MaxRequestLineBytes = 8 << 10;
    private const int MaxHeaderBytes = 32 << 10;
    private const int MaxHeaders = 100;

    // These three keep a silent client from holding a connection.
    private static readonly TimeSpan HandshakeTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan HeadersTimeout = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan IdleTimeout = TimeSpan.FromMinutes(2);

    /// <summary>How long requests in progress may delay a stop. Docker kills after ten seconds.</summary>
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(3);

    public static WebApplication Build(
        HttpsSockets[] ports, IServerCertificates certificates, Action<IServiceCollection> addServices)
    {
        var contexts = new ConditionalWeakTable<ServerIdentity, SslStreamCertificateContext>();
        var perAddress = new ConnectionsPerAddress(MaxConnectionsPerAddress);
        var tls = new TlsHandshakeCallbackOptions
        {
            HandshakeTimeout = HandshakeTimeout,
            OnConnection = _ => new(new SslServerAuthenticationOptions
            {
                ServerCertificateContext = contexts.GetValue(certificates.Current(CertificateUse.Https), static identity =>
                    SslStreamCertificateContext.Create(identity.Leaf, [.. identity.Chain], offline: true)),
            }),
        };

        // The content root is unused, but must exist; the working directory may not, or may be closed to a service's user.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore()
            .UseSockets(transport => transport.CreateBoundListenSocket = At).ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            Limit(kestrel.Limits);
            foreach (var endPoint in ports.SelectMany(port => port.EndPoints))
            {
                kestrel.Listen(endPoint, listen =>
                {
                    listen.Protocols = HttpProtocols.Http1;
                    listen.Use(perAddress.Guard);
                    listen.UseHttps(tls);
                });
            }
        });
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = StopTimeout);
        addServices(builder.Services.AddRoutingCore().AddLimenWeb().AddSingleton<IHostLifetime, OwnedLifetime>());
        return builder.Build().MapLimenWeb();

        Socket At(EndPoint endPoint) => ports.First(port => port.EndPoints.Contains(endPoint)).At(endPoint);
    }

    private static void Limit(KestrelServerLimits limits)
    {
        limits.MaxConcurrentConnections = MaxConnections;
        limits.MaxRequestBodySize = MaxBodyBytes;
        limits.MaxRequestLineSize = MaxRequestLineBytes;
        limits.MaxRequestHeadersTotalSize = MaxHeaderBytes;
        limits.MaxRequestHeaderCount = MaxHeaders;
        limits.RequestHeadersTimeout = HeadersTimeout;
        limits.KeepAliveTimeout = IdleTimeout;
    }

    /// <summary>Leaves the signals to <see cref="StopSignal"/>, since the parts of the server must stop in order.</summary>
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}

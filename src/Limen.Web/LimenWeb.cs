using Limen.Core.Administrators;
using Limen.Core.Operations;
using Limen.Core.Sessions;
using Limen.Web.Console.Policies;
using Limen.Web.Console.Shell;
using Limen.Web.Eps;
using Limen.Web.Ers;
using Limen.Web.Ers.Calls;
using Limen.Web.Ers.Sdk;
using Limen.Web.Monitoring;
using Limen.Web.Operations;
using Limen.Web.PolicyApi;
using Limen.Web.PolicyApi.Certificates;
using Limen.Web.PolicyApi.Deployment;
using Limen.Web.PolicyApi.Endpoints;
using Limen.Web.PolicyApi.NetworkAccess;
using Limen.Web.Posture;
using Limen.Web.Security;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace Limen.Web;

/// <summary>Puts the HTTP side of the server into a host, which supplies Core's services.</summary>
public static class LimenWeb
{
    /// <summary>The ISE release whose APIs we answer like. Scripts gate on it, so it is not Limen's own version.</summary>
    internal const string ApiLevel = "3.3.0.430";

    public static IServiceCollection AddLimenWeb(this IServiceCollection services) => services
        .AddSingleton<AdminAuthenticator>()
        .AddSingleton<Gatekeeper>()
        .AddSingleton<SignIns>()
        .AddSingleton<HealthEndpoints>()
        .AddSingleton<MetricsEndpoint>()
        .AddSingleton<SessionCalls>()
        .AddSingleton<StatusCalls>()
        .AddSingleton<ControlCalls>()
        .AddSingleton<CallTable>()
        .AddSingleton<ErsGate>()
        .AddSingleton<ListCalls>()
        .AddSingleton<BulkCalls>()
        .AddSingleton<RouteTable>()
        .AddSingleton<ErsEndpoint>()
        .AddSingleton<SdkEndpoint>()
        .AddSingleton<IOpenApiCalls, EndpointCalls>()
        .AddSingleton<IOpenApiCalls, EndpointBulkCalls>()
        .AddSingleton<IOpenApiCalls, CustomAttributeCalls>()
        .AddSingleton<IOpenApiCalls, PolicySetCalls>()
        .AddSingleton<IOpenApiCalls, RuleCalls>()
        .AddSingleton<IOpenApiCalls, LibraryCalls>()
        .AddSingleton<IOpenApiCalls, NetworkConditionCalls>()
        .AddSingleton<IOpenApiCalls, DictionaryCalls>()
        .AddSingleton<IOpenApiCalls, NameListCalls>()
        .AddSingleton<IOpenApiCalls, NodeCalls>()
        .AddSingleton<PolicyDrafts>()
        .AddSingleton<Rehearsals>()
        .AddSingleton<Quarantine>()
        .AddSingleton<EpsEndpoint>()
        .AddSingleton<PostureGate>()
        .AddSingleton<PostureCalls>()
        .AddSingleton<IOpenApiCalls, TrustedCertificateCalls>()
        .AddSingleton<MonitoringEndpoint>();

    public static WebApplication MapLimenWeb(this WebApplication app)
    {
        app.Use(BrowserRules.AddHeaders);
        app.MapMethods("/health/live", ["GET", "HEAD"], HealthEndpoints.LiveAsync);
        app.MapMethods("/health/ready", ["GET", "HEAD"], app.Services.GetRequiredService<HealthEndpoints>().ReadyAsync);
        app.MapGet("/metrics", app.Services.GetRequiredService<MetricsEndpoint>().ServeAsync);

        var monitoring = app.Services.GetRequiredService<MonitoringEndpoint>();
        app.Map("/ise/mnt/{**call}", monitoring.ServeAsync);
        app.Map("/admin/API/mnt/{**call}", monitoring.ServeAsync);
        app.MapGet(EpsEndpoint.Pattern, app.Services.GetRequiredService<EpsEndpoint>().ServeAsync);
        app.Map("/ers/config/{**call}", app.Services.GetRequiredService<ErsEndpoint>().ServeAsync);
        app.MapGet("/ers/sdk/{file?}", app.Services.GetRequiredService<SdkEndpoint>().ServeAsync);
        app.Services.GetRequiredService<PostureCalls>().Map(app);
        OpenApiRoutes.MapAll(app, app.Services.GetRequiredService<ErsGate>(), app.Services.GetServices<IOpenApiCalls>());
        new ConsoleRoutes(app, app.Services.GetRequiredService<SignIns>(), app.Services.GetRequiredService<IDeployment>())
            .MapAll();
        return app;
    }
}

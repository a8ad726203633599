using System.Security.Cryptography;
using System.Text;
using Limen.Core;
using Limen.Core.Administrators;
using Limen.Core.Operations;
using Limen.Core.Sessions;
using Limen.Web.Operations;
using Limen.Web.Security;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Limen.Web.Console.Shell;

/// <summary>A part of the console. Every class that implements this is found and mapped at start.</summary>
internal interface IConsoleArea
{
    void Map(ConsoleRoutes routes);
}

/// <summary>
/// Maps the console's pages and actions. This is the only way in, so none can forget the sign-in, the role, the form token or
/// that only the primary node takes changes.
/// </summary>
internal sealed class ConsoleRoutes(IEndpointRouteBuilder app, SignIns signIns, IDeployment deployment)
{
    private const string Policy =
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; "
        + "form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    /// <summary>Room for the fields beside an uploaded file.</summary>
    private const int FormBytes = 64 << 10;

    public void MapAll()
    {
        Bundles.Map(app);
        foreach (var area in typeof(ConsoleRoutes).Assembly.GetTypes()
            .Where(type => type.IsClass && type.IsAssignableTo(typeof(IConsoleArea))))
        {
            ((IConsoleArea)Activator.CreateInstance(area)!).Map(this);
        }
    }

    public void Page<TPage>(string pattern, Need need = Need.View) where TPage : IComponent =>
        Get(pattern, need, visit => visit.ShowAsync<TPage>());

    /// <summary>It must change nothing.</summary>
    public void Get(string pattern, Need need, Func<Visit, Task> serve) => app.MapGet(pattern, Serving(need, serve));

    /// <summary>A change of the configuration.</summary>
    public void Post(string pattern, Need need, Func<Visit, Task> serve) => app.MapPost(pattern, Serving(need, OnPrimary(serve)));

    /// <summary>A post that leaves the configuration as it is, and so works on a secondary node too.</summary>
    public void Act(string pattern, Need need, Func<Visit, Task> serve) => app.MapPost(pattern, Serving(need, serve));

    /// <summary>A post with a file, which has its own limit on size and is never written to disk.</summary>
    public void Upload(string pattern, Need need, int maxFileBytes, Func<Visit, Task> serve) =>
        app.MapPost(pattern, Serving(need, OnPrimary(serve)))
            .WithMetadata(new Microsoft.AspNetCore.Mvc.RequestSizeLimitAttribute(maxFileBytes + FormBytes))
            .WithFormOptions(memoryBufferThreshold: maxFileBytes + FormBytes);

    /// <summary>For signing in, and nothing else.</summary>
    public void Open(string pattern, Func<Visit, Task> serve) => app.MapMethods(pattern, ["GET", "POST"], Serving(null, serve));

    private static async Task AdmitAsync(Visit visit, Need? need)
    {
        // The role comes first, so that no upload is read from someone who may not send it.
        var request = visit.Http.Request;
        if (need is { } needed && !visit.May(needed))
        {
            visit.Audit(request.Method, request.Path.ToUriComponent(), "refused: the role is missing");
            var roles = string.Join(" or ", needed.Roles().Select(role => role.Name()));
            throw new RefusalException(
                StatusCodes.Status403Forbidden, $"Your account may not do this. It takes the role {roles}.");
        }

        if (HttpMethods.IsPost(request.Method))
        {
            visit.Form = request.HasFormContentType && !BrowserRules.IsCrossSite(request) ? await request.ReadFormAsync() : null;
            if (visit.Form is null || (need is not null && !CryptographicOperations.FixedTimeEquals(
                Encoding.UTF8.GetBytes(visit.Field("token") ?? ""), Encoding.UTF8.GetBytes(visit.SignIn!.FormToken))))
            {
                throw new RefusalException(
                    StatusCodes.Status403Forbidden,
                    "That form is from another site or an earlier sign-in. Go back, reload and try again.");
            }
        }
    }

    private Func<Visit, Task> OnPrimary(Func<Visit, Task> serve) => visit =>
    {
        if (deployment.ReferChanges() is not { } referral)
        {
            return serve(visit);
        }

        visit.Audit(visit.Http.Request.Method, visit.Http.Request.Path.ToUriComponent(), "refused: not the primary node");
        visit.Http.Response.StatusCode = referral.Status;
        return visit.ShowAsync<RefusalPage>(referral);
    };

    private RequestDelegate Serving(Need? need, Func<Visit, Task> serve) => async http =>
    {
        http.Response.Headers.ContentSecurityPolicy = Policy;
        http.Response.Headers["Referrer-Policy"] = "same-origin";
        var found = signIns.Find(http, isActivity: !http.Request.Headers.ContainsKey("X-Refresh"));
        var visit = new Visit(http, found?.SignIn, found?.Account);
        if (deployment.Refer(Personas.Administration) is { } referral)
        {
            http.Response.StatusCode = referral.Status;
            await visit.ShowAsync<NoConsolePage>(referral);
            return;
        }

        if (need is not null && found is null)
        {
            var next = HttpMethods.IsGet(http.Request.Method) && visit.Url != "/"
                ? $"?next={Uri.EscapeDataString(visit.Url)}"
                : "";
            await visit.GoAsync($"/signin{next}");
            return;
        }

        try
        {
            await AdmitAsync(visit, need);
            if (need is not null)
            {
                await visit.Service<SessionTracker>().CatchUpAsync();
            }

            await serve(visit);
        }
        catch (Exception e) when (e is RefusalException or OperatorException or BadHttpRequestException or InvalidDataException
            && !http.Response.HasStarted)
        {
            http.Response.StatusCode = e switch
            {
                RefusalException refusal => refusal.Status,
                BadHttpRequestException bad => bad.StatusCode,
                StorageUnavailableException => StatusCodes.Status503ServiceUnavailable,
                _ => StatusCodes.Status400BadRequest,
            };
            await visit.ShowAsync<RefusalPage>(e.Message);
        }
    };
}

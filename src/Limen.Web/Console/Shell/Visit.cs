using System.Runtime.CompilerServices;
using Limen.Core;
using Limen.Core.Administrators;
using Limen.Core.Audit;
using Limen.Core.Configuration;
using Limen.Web.Security;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Limen.Web.Console.Shell;

/// <summary>How something went. It is shown once, at the top of a page.</summary>
public sealed record Notice(string Text, bool IsGood = true);

/// <summary>One request to the console: who asks, what they sent, and the ways to answer.</summary>
public sealed class Visit
{
    private static readonly ConditionalWeakTable<Entity, string> Versions = [];

    private readonly IConfigStore _store;

    internal Visit(HttpContext http, SignIn? signIn, Administrator? account)
    {
        (Http, SignIn, Account) = (http, signIn, account);
        _store = Service<IConfigStore>();
        (Config, Now) = (_store.Current, Service<TimeProvider>().GetUtcNow().UtcDateTime);
    }

    public HttpContext Http { get; }

    /// <summary>Null on the sign-in page only.</summary>
    public Administrator? Account { get; }

    public Actor Actor => new(Account?.Name ?? "(not signed in)", Gatekeeper.Source(Http).ToString());

    /// <summary>The configuration when the request came, so that a page shows one state.</summary>
    public ConfigSnapshot Config { get; }

    /// <summary>In UTC.</summary>
    public DateTime Now { get; }

    /// <summary>What was posted. A page that is shown again fills its fields from it.</summary>
    public IFormCollection? Form { get; internal set; }

    /// <summary>What is wrong with the form, by the name of the field. One under an empty name concerns the whole form.</summary>
    public List<(string Field, string Message)> Mistakes { get; } = [];

    /// <summary>Whatever an action hands to the page that it shows.</summary>
    public object? Model { get; private set; }

    /// <summary>The path and query of this request.</summary>
    public string Url => $"{Http.Request.Path}{Http.Request.QueryString}";

    internal SignIn? SignIn { get; }

    /// <summary>A token for this very state of an object. A form sends it back as <c>version</c>.</summary>
    public static string VersionOf(Entity entity) => Versions.GetValue(entity, _ => Guid.NewGuid().ToString("N"));

    public bool May(Need need) => Account?.Holds(need.Roles()) == true;

    public T Service<T>() where T : notnull => Http.RequestServices.GetRequiredService<T>();

    /// <summary>A parameter of the route's pattern.</summary>
    public string Segment(string name) => (string?)Http.Request.RouteValues[name] ?? "";

    /// <summary>A query parameter, trimmed; null if it is absent or empty.</summary>
    public string? Query(string name) =>
        Http.Request.Query[name].FirstOrDefault()?.Trim() is { Length: > 0 } value ? value : null;

    /// <summary>A posted field, as it was typed; null if it is absent or empty.</summary>
    public string? Field(string name) => Form?[name].FirstOrDefault() is { Length: > 0 } value ? value : null;

    /// <summary>The query's <c>page</c>, from 1.</summary>
    public int PageNumber => int.TryParse(Query("page"), out var page) ? Math.Clamp(page, 1, 1_000_000) : 1;

    /// <summary>This request's URL with some query parameters changed. Null removes one.</summary>
    public string UrlWith(params (string Name, string? Value)[] changes) => Http.Request.Path + QueryString.Create(
        Http.Request.Query.Select(pair => (Name: pair.Key, Value: pair.Value.FirstOrDefault()))
            .ExceptBy(changes.Select(change => change.Name), pair => pair.Name)
            .Concat(changes)
            .Where(pair => !string.IsNullOrEmpty(pair.Value))
            .Select(pair => KeyValuePair.Create(pair.Name, pair.Value)));

    /// <summary>Call it inside a change, with the object as it is then.</summary>
    /// <exception cref="OperatorException">Somebody else changed it since the form was shown.</exception>
    public void CheckVersion(Entity present)
    {
        if (Field("version") != VersionOf(present))
        {
            throw new OperatorException(
                $"Somebody else changed '{present.Name}' while you were editing it, so nothing was saved. Open it again to see their change.");
        }
    }

    /// <summary>
    /// Commits a change in the administrator's name. If it is refused, adds to <see cref="Mistakes"/> and returns false.
    /// </summary>
    public async Task<bool> TryChangeAsync(string action, Action<ConfigEdit> change, Func<Problem, string>? fieldOf = null)
    {
        try
        {
            await _store.ChangeAsync(Actor, $"console: {action}", change);
            return true;
        }
        catch (ConfigRefusedException refused)
        {
            Mistakes.AddRange(refused.Problems.Select(problem =>
                fieldOf?.Invoke(problem) is { Length: > 0 } field ? (field, problem.Message) : ("", problem.ToString())));
        }
        catch (OperatorException failure)
        {
            Mistakes.Add(("", failure.Message));
        }

        return false;
    }

    /// <summary>Audits an action that changes no configuration.</summary>
    public void Audit(string action, string target, string outcome = AuditRecord.Done) =>
        Service<IAuditLog>().Record(new(Now, Actor, $"console: {action}", target, outcome));

    /// <summary>
    /// Sends the browser on to a page of the console, which shows the notice, or else the mistakes if there are any.
    /// </summary>
    public Task GoAsync(string? url, Notice? notice = null)
    {
        SignIn?.Notice = Mistakes.Count > 0
            ? new(string.Join(" ", Mistakes.Take(5).Select(mistake => mistake.Message)), false)
            : notice;
        Http.Response.StatusCode = StatusCodes.Status303SeeOther;

        // The address may come from a form or a query, so it is followed only if it stays on this server.
        Http.Response.Headers.Location = url is ['/', not ('/' or '\\'), ..] && url.All(c => c is > ' ' and <= '~') ? url : "/";
        return Task.CompletedTask;
    }

    /// <summary>Back to the page that the form was on.</summary>
    public Task BackAsync(Notice? notice = null) => GoAsync(Field("back"), notice);

    public async Task ShowAsync<TPage>(object? model = null) where TPage : IComponent
    {
        Model = model;
        await using var renderer = new HtmlRenderer(Http.RequestServices, Service<ILoggerFactory>());
        var html = await renderer.Dispatcher.InvokeAsync(async () =>
        {
            RenderFragment page = builder =>
            {
                builder.OpenComponent<TPage>(0);
                builder.CloseComponent();
            };
            var parameters = new Dictionary<string, object?> { ["Value"] = this, ["IsFixed"] = true, ["ChildContent"] = page };
            return (await renderer.RenderComponentAsync<CascadingValue<Visit>>(ParameterView.FromDictionary(parameters)))
                .ToHtmlString();
        });
        if (Mistakes.Count > 0 && Http.Response.StatusCode == StatusCodes.Status200OK)
        {
            Http.Response.StatusCode = StatusCodes.Status400BadRequest;
        }

        Http.Response.ContentType = "text/html; charset=utf-8";
        await Http.Response.WriteAsync(html);
    }
}

/// <summary>Ends a request with a page that says why.</summary>
public sealed class RefusalException(int status, string message) : Exception(message)
{
    public int Status => status;

    public static RefusalException NotFound(string what) => new(StatusCodes.Status404NotFound, $"There is no {what}.");
}

/// <summary>A page, or a part of one.</summary>
public abstract class View : ComponentBase
{
    [CascadingParameter]
    public Visit Visit { get; set; } = null!;

    protected ConfigSnapshot Config => Visit.Config;
}

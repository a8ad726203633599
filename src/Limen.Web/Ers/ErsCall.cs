using Limen.Core.Administrators;
using Limen.Core.Audit;
using Limen.Core.Configuration;
using Limen.Core.Sessions;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Ers;

/// <summary>A request that <see cref="ErsGate"/> has admitted.</summary>
internal sealed class ErsCall(HttpContext http, string operation, Actor actor, Administrator account, IConfigStore store)
{
    public HttpContext Http => http;

    public Actor Actor => actor;

    public Administrator Account => account;

    public bool MayWrite => account.Holds(Role.ErsAdmin);

    /// <summary>Null for the examples of the SDK page, whose server has no sessions.</summary>
    public Quarantine? Quarantine { get; init; }

    /// <summary>The newest configuration. Read it once to see one state.</summary>
    public ConfigSnapshot Config => store.Current;

    /// <summary>Whether a change was committed, and the call's audit record with it.</summary>
    public bool IsAudited { get; private set; }

    public async Task ChangeAsync(Action<ConfigEdit> change)
    {
        var committed = await store.ChangeAsync(actor, operation, change);
        IsAudited = true;
        Quarantine?.Enforce(committed);
    }
}

using Limen.Core.Administrators;
using Limen.Core.Audit;
using Limen.Web.Security;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Console.Shell;

internal sealed class SignInArea : IConsoleArea
{
    public void Map(ConsoleRoutes routes)
    {
        routes.Open("/signin", SignInAsync);
        routes.Act("/signout", Need.View, visit =>
        {
            visit.Service<SignIns>().End(visit.Http);
            return visit.GoAsync("/signin");
        });
    }

    private static async Task SignInAsync(Visit visit)
    {
        if (visit.Form is not null)
        {
            var login = await visit.Service<AdminAuthenticator>()
                .AuthenticateAsync(
                    visit.Field("name")?.Trim() ?? "", visit.Field("password") ?? "", Gatekeeper.Source(visit.Http));
            if (login.Administrator is { } account)
            {
                visit.Service<SignIns>().Begin(visit.Http, account);
                visit.Service<IAuditLog>()
                    .Record(new(visit.Now, visit.Actor with { Name = account.Name }, "console: sign in", "", AuditRecord.Done));
                await visit.GoAsync(visit.Query("next"));
                return;
            }

            visit.Http.Response.StatusCode = StatusCodes.Status403Forbidden;
            visit.Mistakes.Add(("", Gatekeeper.Explain(login.Status)));
        }

        await visit.ShowAsync<SignInPage>();
    }
}

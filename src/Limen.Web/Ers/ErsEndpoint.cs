using Limen.Web.Ers.Calls;
using Limen.Web.Ers.Wire;
using Limen.Web.Security;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Ers;

/// <summary>
/// Takes every request under <c>/ers/config/</c>. Its call and dialect are found first, since refusals use both.
/// </summary>
internal sealed class ErsEndpoint(ErsGate gate, RouteTable routes)
{
    public Task ServeAsync(HttpContext http)
    {
        var url = RequestUrl.Of(http);
        var route = routes.Find(http.Request.Method, url.Segments());
        var negotiation = new Negotiation(http.Request, route.Resource, gate.Options.AnswerAsRelease2);
        var answers = Answers.In(negotiation.Dialect, http.Response, url, negotiation.Namespace);
        return gate.ServeAsync(http, route.Operation, DispatchAsync, RefuseAsync, route.Resource);

        Task DispatchAsync(ErsCall call)
        {
            var action = route.Action ?? throw route.Refusal(http.Response);
            if (action.Method != HttpMethods.Get && !call.Account.Holds(route.Resource!.Writers))
            {
                throw new ErsException(ErsError.Forbidden, Gatekeeper.NeedsRole(route.Resource.Writers));
            }

            negotiation.Conclude(http.Response);
            return action.Serve(new(call, route, url, negotiation, answers));
        }

        Task RefuseAsync(ErsException refusal)
        {
            // A client whose media type is in doubt hears of it in XML, as from ISE.
            var inXml = refusal.Error.Status == StatusCodes.Status415UnsupportedMediaType && negotiation.Dialect == Dialect.Json;
            return (inXml ? Answers.In(Dialect.Xml, http.Response, url) : answers).ErrorAsync(route.Operation, refusal);
        }
    }
}

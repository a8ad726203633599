using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Operations;
using Limen.Web.Ers;
using Limen.Web.Ers.Lists;
using Limen.Web.Ers.Model;
using Limen.Web.Ers.Resources;
using Limen.Web.Operations;
using Limen.Web.PolicyApi.NetworkAccess;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.PolicyApi.Deployment;

/// <summary><c>/api/v1/deployment/</c>: lists the nodes, and explains why it cannot arrange them.</summary>
internal sealed class NodeCalls(IDeployment deployment) : IOpenApiCalls
{
    private const string Root = "deployment/";
    private const string One = $"{Root}node/{{hostname}}";

    private readonly NodeResource _nodes = new(deployment);
    private readonly Finder _finder = new();

    public void Map(OpenApiRoutes routes)
    {
        routes.Get($"{Root}node", ListAsync);
        routes.Get(One, call => call.EnvelopeAsync(Write(
            _nodes.FindByName(call.Config, call.Segment("hostname"))
            ?? throw OpenApiCall.NotFound($"node with the hostname '{call.Segment("hostname")}'"))));
        routes.Post($"{Root}node", Refuse);
        routes.Put(One, Refuse);
        routes.Delete(One, Refuse);
        foreach (var path in (string[])["primary", "promote", "standalone", "sync-node/{hostname}"])
        {
            routes.Post(Root + path, _ => throw OpenApiCall.Invalid(
                "Nodes take their roles by themselves and share one database, so there is nothing to promote or synchronize. "
                + "To move the primary, stop it: another Administration node takes over."));
        }
    }

    private static Task Refuse(OpenApiCall call)
    {
        call.Http.Response.Headers.Allow = HttpMethods.Get;
        throw new ErsException(ErsError.Method, NodeResource.HowToJoin);
    }

    // It has filters and no pages.
    private Task ListAsync(OpenApiCall call)
    {
        var query = ListQuery.Parse(call.Http.Request.Query, _nodes, call.Config, firstPage: 1);
        return call.EnvelopeAsync(_finder.Find(_nodes, query, call.Config).ToArray(Write));
    }

    private JsonObject Write(Entity entry)
    {
        var node = ((NodeEntry)entry).Node;
        var facts = deployment.Facts(node);
        facts.Insert(0, "hostname", node.Name);
        facts["services"] = new JsonArray([.. node.Services()]);
        return facts;
    }
}

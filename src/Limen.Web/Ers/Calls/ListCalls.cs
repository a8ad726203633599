using Limen.Web.Ers.Lists;
using Limen.Web.Ers.Wire;

namespace Limen.Web.Ers.Calls;

/// <summary>Answers a list with one page of its matches.</summary>
internal sealed class ListCalls
{
    private readonly Finder _finder = new();

    public Task ServeAsync(ErsRequest request)
    {
        var (resource, config) = (request.Resource, request.Call.Config);
        var firstPage = request.Negotiation.Dialect == Dialect.Legacy ? 0 : 1;
        var query = ListQuery.Parse(request.Call.Http.Request.Query, resource, config, firstPage);
        var matches = _finder.Find(resource, query, config);
        var start = (long)(query.Page - firstPage) * query.Size;
        if (start > 0 && start >= matches.Count)
        {
            throw new ErsException(ErsError.NoPage, $"The page {query.Page} does not exist. Please refine your query.");
        }

        var rows = Enumerable.Range((int)start, (int)Math.Min(query.Size, matches.Count - start))
            .Select(index => matches[query.Descending ? matches.Count - 1 - index : index]);
        return request.Answers.SearchResultAsync(new(
            resource,
            matches.Count,
            rows,
            start + query.Size < matches.Count ? request.Url.OfPage(resource, query.Size, query.Page + 1) : null,
            start > 0 ? request.Url.OfPage(resource, query.Size, query.Page - 1) : null));
    }
}

using System.Text.Json.Nodes;
using Limen.Core;
using Limen.Text;

namespace Limen.Migration;

/// <summary>An object as the source's list names it.</summary>
internal sealed record Listed(Guid Id, string Name);

/// <summary>The source's list of one kind. <paramref name="Gap"/> says why it is not whole, if it is not.</summary>
internal sealed record Listing(IReadOnlyList<Listed> Rows, string? Gap)
{
    /// <summary>Beyond the largest deployments, and an end to a server that invents pages.</summary>
    private const int MaxRows = 5_000_000;

    /// <summary>Longer than any name that could be kept.</summary>
    private const int MaxNameLength = 256;

    public static async Task<Listing> ReadAsync(ErsClient source, string resource, Action<int, int> progress)
    {
        var (rows, seen, total) = (new List<Listed>(), new HashSet<Guid>(), 0);
        try
        {
            for (var query = "?size=100"; query is not null;)
            {
                var page = await source.GetAsync(resource + query);
                var before = rows.Count;
                total = int.TryParse(page.Text("total"), out var stated) ? stated : throw new FetchException("it is not a list");
                foreach (var row in page["resources"] as JsonArray ?? [])
                {
                    if (row.Id("id") is { } id && seen.Add(id))
                    {
                        var name = row.Text("name") ?? $"{id}";
                        rows.Add(new(id, Excerpt.Of(name, MaxNameLength, "")));
                    }
                }

                progress(rows.Count, total);
                query = QueryOf(page["nextPage"].Text("href"));
                if (query is not null && (rows.Count == before || rows.Count >= MaxRows))
                {
                    throw new FetchException("its pages do not come to an end");
                }
            }
        }
        catch (FetchException failure)
        {
            return new(rows, $"the list broke off after {Printable.Count(rows.Count, "row")}: {failure.Message}");
        }

        return new(
            rows, rows.Count < total ? $"the list gave {rows.Count:N0} of {total:N0}; it may have changed meanwhile" : null);
    }

    // Only the query is taken, so the password goes to no other host, and a server behind a proxy may call itself anything.
    private static string? QueryOf(string? link) => link?.IndexOf('?') switch
    {
        null => null,
        < 0 => throw new FetchException("the link to the next page names no page"),
        { } start => link[start..],
    };
}

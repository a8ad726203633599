using System.Text.Json.Nodes;
using Limen.Core.Audit;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Policy;
using Limen.Web.Ers;
using Limen.Web.Ers.Model;

namespace Limen.Migration;

/// <summary>
/// Copies what the source has and the store lacks, and never changes what the store has. So the store itself is the record
/// of how far an interrupted run came.
/// </summary>
internal sealed class Migrator(
    ErsClient source, IConfigStore store, Actor actor, MigrationReport report, ProgressDisplay progress)
{
    /// <summary>Objects in one commit, and so the most that an interruption loses.</summary>
    public const int BatchSize = 200;

    /// <summary>Deeper than any real tree of groups or profiles, and an end to one that loops.</summary>
    private const int MaxAncestors = 16;

    private readonly Dictionary<Guid, Guid> _localIds = [];
    private readonly HashSet<(SourceKind, Guid)> _visitedNodes = [];

    /// <summary>Leaves out the endpoints that the source merely saw.</summary>
    public bool StaticOnly { get; init; }

    public async Task RunAsync()
    {
        foreach (var kind in SourceKind.Listed)
        {
            var (rows, gap) =
                await Listing.ReadAsync(source, kind.Resource,
                    (done, total) => progress.Show($"Listing {kind.Plural}", done, total));
            if (gap is not null)
            {
                report.Incomplete(kind, gap);
            }

            // A device group's name holds its parent's, so the shorter comes first.
            await CopyAsync(kind, kind == SourceKind.DeviceGroups ? [.. rows.OrderBy(row => row.Name.Length)] : rows);
        }
    }

    private async Task CopyAsync(SourceKind kind, IReadOnlyList<Listed> rows)
    {
        var done = 0;
        foreach (var batch in rows.Chunk(BatchSize))
        {
            if (kind == SourceKind.EndpointGroups)
            {
                foreach (var row in batch)
                {
                    await CopyNodeAsync(kind, row);
                }
            }
            else
            {
                await CompareTagsAsync(kind, batch);
                var arrivals = await FetchAsync(kind, [.. batch.Where(row => !IsHere(kind, row))]);
                await StoreAsync(kind, kind == SourceKind.Endpoints ? await PrepareEndpointsAsync(arrivals) : arrivals);
            }

            progress.Show($"Copying {kind.Plural}", done += batch.Length, rows.Count);
        }
    }

    /// <summary>Copies a member of a tree after its ancestors. One that is known only by reference has no name yet.</summary>
    private async Task CopyNodeAsync(SourceKind kind, Listed row, int depth = 0)
    {
        if (depth > MaxAncestors || !_visitedNodes.Add((kind, row.Id)) || IsHere(kind, row)
            || await FetchAsync(kind, [row]) is not [var node] || IsHere(kind, node.Row))
        {
            return;
        }

        if (node.Fields.Id("parentId") is { } parent)
        {
            await CopyNodeAsync(kind, new(parent, $"{parent}"), depth + 1);
        }

        await StoreAsync(kind, [node]);
    }

    private async Task<Arrival[]> PrepareEndpointsAsync(Arrival[] arrivals)
    {
        var wanted = Array.FindAll(arrivals, arrival => !StaticOnly || arrival.Fields.Flag("staticGroupAssignment")
            || arrival.Fields.Flag("staticProfileAssignment") || arrival.Fields.Text("portalUser") is not null);
        report.LeftOut += arrivals.Length - wanted.Length;
        foreach (var profile in wanted.Select(arrival => arrival.Fields.Id("profileId")).OfType<Guid>())
        {
            await CopyNodeAsync(SourceKind.Profiles, new(profile, $"{profile}"));
        }

        return wanted;
    }

    // Built-in tags are always here already, but the source may have renumbered them.
    private async Task CompareTagsAsync(SourceKind kind, Listed[] rows)
    {
        var builtIn = rows.Where(row => kind == SourceKind.Tags && FindLocal(kind, row) is { } tag && BuiltIns.Contains(tag.Id));
        foreach (var (row, fields) in await FetchAsync(kind, [.. builtIn]))
        {
            if (FindLocal(kind, row) is SecurityGroup local && fields.Text("value") is var value && value != $"{local.Value}")
            {
                report.Fail(kind, row.Name, $"it is built in with the value {local.Value} here, but has {value} at the source");
            }
        }
    }

    private Entity? FindLocal(SourceKind kind, Listed row)
    {
        var table = store.Current.All(kind.Local);
        var name = kind == SourceKind.Endpoints ? MacAddress.ParseOrNull(row.Name)?.ToString() : null;
        return (table.Find(row.Id) ?? table.Find(name ?? row.Name)) is var local and not Endpoint { Seen: true } ? local : null;
    }

    private bool IsHere(SourceKind kind, Listed row)
    {
        if (FindLocal(kind, row) is not { } local)
        {
            return false;
        }

        if (local.Id != row.Id)
        {
            _localIds[row.Id] = local.Id;
        }

        report.Found(kind, local, row.Id);
        return true;
    }

    private async Task<Arrival[]> FetchAsync(SourceKind kind, Listed[] rows)
    {
        var results = new (JsonObject? Fields, string? Failure)[rows.Length];
        var options = new ParallelOptions { MaxDegreeOfParallelism = ErsClient.ParallelRequests };
        await Parallel.ForAsync(0, rows.Length, options, async (index, cancellation) =>
        {
            try
            {
                results[index].Fields = await source.GetAsync($"{kind.Resource}/{rows[index].Id}", cancellation);
            }
            catch (FetchException failure)
            {
                results[index].Failure = failure.Message;
            }
        });

        var arrivals = new List<Arrival>();
        foreach (var (row, (fields, failure)) in rows.Zip(results))
        {
            if (fields is null)
            {
                report.Fail(kind, row.Name, failure!);
            }
            else
            {
                arrivals.Add(new(row with { Name = fields.Text("name") ?? row.Name }, fields));
            }
        }

        return [.. arrivals];
    }

    /// <summary>A change is refused as a whole, so a refused batch is halved until the bad objects stand alone.</summary>
    private async Task StoreAsync(SourceKind kind, Arrival[] arrivals)
    {
        if (arrivals.Length == 0)
        {
            return;
        }

        try
        {
            List<Entity> stored = [];
            await store.ChangeAsync(actor, "migrate", edit => stored = [.. arrivals.Select(arrival => Put(kind, arrival, edit))]);
            stored.ForEach(entity => report.Copied(kind, entity));
        }
        catch (Exception refusal) when (refusal is ConfigRefusedException or InvalidDocumentException)
        {
            if (arrivals is [var culprit])
            {
                var problems = (refusal as ConfigRefusedException)?.Problems
                    .Select(problem => $"{problem.Field}: {problem.Message}");
                report.Fail(kind, culprit.Row.Name, problems is null ? refusal.Message : string.Join("; ", problems));
                return;
            }

            await StoreAsync(kind, arrivals[..(arrivals.Length / 2)]);
            await StoreAsync(kind, arrivals[(arrivals.Length / 2)..]);
        }
    }

    private Entity Put(SourceKind kind, Arrival arrival, ConfigEdit edit)
    {
        var fields = arrival.Fields.DeepClone().AsObject();
        foreach (var reference in (string[])["parentId", "groupId", "profileId", "identityGroups"])
        {
            if (fields.Text(reference) is { } ids)
            {
                fields[reference] = string.Join(',', ids.Split(',').Select(Translate));
            }
        }

        // Whatever stands in for a secret must never become one.
        fields.Remove("password");
        fields.Remove("enablePassword");
        if (fields["authenticationSettings"] is JsonObject radius && radius.Text("radiusSharedSecret")?.Trim('*') is "")
        {
            radius.Remove("radiusSharedSecret");
        }

        var start = kind == SourceKind.Users ? new User { Id = arrival.Row.Id, AwaitsPassword = true } : null;
        return ErsObjects.Put(kind.Resource, fields, start, edit, arrival.Row.Id);
    }

    private string Translate(string text) =>
        Guid.TryParse(text, out var id) && _localIds.TryGetValue(id, out var local) ? $"{local}" : text;

    private sealed record Arrival(Listed Row, JsonObject Fields);
}

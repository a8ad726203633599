using Limen.Core.Attempts;
using Limen.Web.Console.Parts;
using Limen.Web.Console.Shell;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Console.Log;

/// <summary>The newest of some attempts that are alike, and how many there are.</summary>
internal sealed record LogRow(Attempt Attempt, int Count)
{
    /// <summary>The log with these attempts one by one.</summary>
    public string UnfoldedUrl => "/log" + QueryString.Create(new Dictionary<string, string?>
    {
        ["mac"] = Attempt.Connection.Station,
        ["user"] = Attempt.Connection.Person(Attempt.UserName) is null ? null : Attempt.UserName,
        ["device"] = $"{Attempt.Connection.Nas.Source}",
        ["reason"] = $"{Attempt.Verdict.ReasonId()}",
        ["result"] = Attempt.Verdict.Passed ? "passed" : null,
        ["repeats"] = "true",
    }.Where(pair => !string.IsNullOrEmpty(pair.Value)));
}

/// <summary>One page of the live log, and the id to go on before if there may be more.</summary>
internal sealed record LogRows(IReadOnlyList<LogRow> Rows, long? Next)
{
    /// <summary>How many attempts one page folds at most, so that an endpoint in a loop does not make it slow.</summary>
    private const int MaxFolded = 500;

    public static string Tone(Verdict verdict) => verdict.Outcome switch
    {
        Outcome.Accepted => "good",
        Outcome.Rejected or Outcome.CoaFailed => "bad",
        _ => verdict.Passed ? "" : "warn",
    };

    public static async Task<LogRows> ReadAsync(Visit visit)
    {
        var (filter, before) = LogQuery.Read(visit);
        if (visit.Mistakes.Count > 0)
        {
            return new([], null);
        }

        var folds = visit.Query("repeats") is null;
        var page = await visit.Service<AttemptLog>().SearchAsync(filter, folds ? MaxFolded : Pager.Size, before);
        var rows = new OrderedDictionary<object, LogRow>();
        foreach (var attempt in page.Attempts)
        {
            var (connection, verdict) = (attempt.Connection, attempt.Verdict);
            object key = folds
                ? (connection.Station, attempt.UserName, connection.Nas.Source, verdict.Outcome,
                    verdict.AuthorizationRule, verdict.Gist())
                : attempt.Id;
            if (rows.TryGetValue(key, out var row))
            {
                rows[key] = row with { Count = row.Count + 1 };
            }
            else if (rows.Count == Pager.Size)
            {
                return new([.. rows.Values], attempt.Id + 1);
            }
            else
            {
                rows[key] = new(attempt, 1);
            }
        }

        return new([.. rows.Values], page.Next);
    }
}

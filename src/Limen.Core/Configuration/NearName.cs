namespace Limen.Core.Configuration;

/// <summary>Finds the name that a mistyped one was meant to be.</summary>
public static class NearName
{
    /// <summary>The end of a message, <c>; did you mean 'NAME'?</c>, or nothing if no name is near.</summary>
    public static string Hint(string typed, IEnumerable<string> names)
    {
        var most = Math.Clamp(typed.Length / 4, 1, 3);
        var nearest = names.Where(name => Math.Abs(name.Length - typed.Length) <= most)
            .Select(name => (Name: name, Distance: Distance(typed.ToUpperInvariant(), name.ToUpperInvariant())))
            .Where(each => each.Distance <= most)
            .OrderBy(each => each.Distance)
            .FirstOrDefault().Name;
        return nearest is null ? "" : $"; did you mean '{nearest}'?";
    }

    /// <summary>How many characters were added, dropped, replaced or swapped with their neighbour.</summary>
    private static int Distance(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0 ? i + j
                    : Math.Min(1 + Math.Min(cost[i - 1, j], cost[i, j - 1]), cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}

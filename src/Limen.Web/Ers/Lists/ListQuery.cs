using System.Globalization;
using Limen.Core.Configuration;
using Limen.Web.Ers.Model;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Ers.Lists;

/// <summary>What a list's query string asks for. Names of parameters, keys and operators ignore case.</summary>
internal sealed record ListQuery(Filter[] Filters, bool AnyFilter, FilterKey SortKey, bool Descending, int Page, int Size)
{
    public const int DefaultSize = 20;
    public const int MaxSize = 100;

    /// <summary>Each may cost a test of every object. A page's worth of names can still be asked for at once.</summary>
    public const int MaxFilters = 100;

    // The guide spells these in three ways.
    private static readonly (string Name, bool Descending)[] SortParameters =
        [("sortasc", false), ("sortacs", false), ("sortbyasc", false), ("sortdsc", true), ("sortbydsc", true)];

    public static ListQuery Parse(IQueryCollection query, Resource resource, ConfigSnapshot config, int firstPage)
    {
        var filters = query["filter"].Where(text => !string.IsNullOrEmpty(text)).ToList();
        if (filters.Count > MaxFilters)
        {
            throw Refusal($"filter: at most {MaxFilters} are allowed.");
        }

        var any = query["filtertype"].ToString().ToUpperInvariant() switch
        {
            "" or "AND" => false,
            "OR" => true,
            _ => throw Refusal("filtertype: it must be 'and' or 'or'."),
        };
        var (sortKey, descending) = ParseSort(query, resource);
        return new(
            [.. filters.Select(text => Filter.Parse(text!, resource, config))],
            any && filters.Count > 1,
            sortKey,
            descending,
            Number(query, "page", firstPage, firstPage, int.MaxValue),
            Number(query, "size", DefaultSize, 1, MaxSize));
    }

    public static ErsException Refusal(string title) => new(ErsError.Query, title);

    public static FilterKey Key(IEnumerable<FilterKey> keys, string name, string parameter) =>
        keys.FirstOrDefault(key => key.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw Refusal($"{parameter}: '{name}' is not one of {string.Join(", ", keys.Select(key => key.Name))}.");

    private static (FilterKey Key, bool Descending) ParseSort(IQueryCollection query, Resource resource) =>
        Array.FindAll(SortParameters, parameter => query[parameter.Name].ToString().Length > 0) switch
        {
            [] => (resource.FilterKeys[0], false),
            [var (name, descending)] => (Key(resource.FilterKeys.Where(key => key.Sortable), query[name]!, name), descending),
            _ => throw Refusal("Give either sortasc or sortdsc, once."),
        };

    private static int Number(IQueryCollection query, string name, int fallback, int least, int most) =>
        query[name].ToString() is not { Length: > 0 } text ? fallback
        : int.TryParse(text, CultureInfo.InvariantCulture, out var number) && number >= least && number <= most ? number
        : throw Refusal($"{name}: it must be a whole number from {least} to {most}.");
}

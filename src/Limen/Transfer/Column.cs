using System.Text.RegularExpressions;
using Limen.Core.Configuration;

namespace Limen.Transfer;

/// <summary>
/// One column of a table of <typeparamref name="T"/>: how to write its cell, and what a cell does to the object.
/// </summary>
/// <param name="Header">The header that exports write.</param>
/// <param name="Write">The object's cell.</param>
/// <param name="Read">The object with the cell applied. It throws <see cref="FormatException"/> for a bad cell.</param>
internal sealed record Column<T>(string Header, Func<T, ConfigSnapshot, string> Write, Func<T, string, ConfigEdit, T> Read)
    where T : Entity
{
    /// <summary>The <see cref="Problem.Field"/> that validation reports this column's mistakes under.</summary>
    public string Field { get; init; } = Header;

    /// <summary>Other headers that mean this column.</summary>
    public IReadOnlyList<string> Aliases { get; init; } = [];

    /// <summary>A secret keeps its spaces, and is exported only on request.</summary>
    public bool IsSecret { get; init; }

    /// <summary>Set on a column beyond the plain header: it is exported only if some object needs it.</summary>
    public Func<T, bool>? NeededBy { get; init; }

    /// <summary>False for a column of a template that is written empty and never read.</summary>
    public bool IsKept { get; init; } = true;

    /// <summary>
    /// Set if the cell is the ERS field at the path <see cref="Field"/>, and the API's code reads and writes it.
    /// </summary>
    public ErsCell? Ers { get; init; }

    /// <summary>Whether a header names this column, whatever its case, spaces and punctuation.</summary>
    public bool Matches(string header) => Aliases.Append(Header).Any(name => Labels.Letters(name) == Labels.Letters(header));
}

/// <summary>The names in a header.</summary>
internal static partial class Labels
{
    /// <summary>A template's header without what it says of the type, which changes between releases.</summary>
    public static string Of(string header) => TypeSuffix().Replace(header.Trim(), "");

    public static string Letters(string header) => string.Concat(header.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    // A suffix holds no delimiter but the bar, or a header split at its bars would pass for a table.
    [GeneratedRegex(
        @"(:(String|Boolean|Integer|Enumeration|Subnets|Date|Required)\b[^,;\t]*|\((Yes/No|True/False|MM/dd/yyyy)\))$",
        RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex TypeSuffix();
}

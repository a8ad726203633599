namespace Limen.Tables;

/// <summary>
/// Puts an apostrophe before a cell that a spreadsheet would run as a formula. A value that already looks guarded gets one
/// more, so that removing one always restores it.
/// </summary>
internal static class FormulaGuard
{
    public static string Add(string cell) => LooksLikeFormula(cell) ? $"'{cell}" : cell;

    public static string Remove(string cell) => cell.StartsWith('\'') && LooksLikeFormula(cell) ? cell[1..] : cell;

    private static bool LooksLikeFormula(string cell) =>
        cell.AsSpan().TrimStart('\'') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];
}

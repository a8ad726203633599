using Limen.Core.Configuration;
using Limen.Text;

namespace Limen.Transfer.Templates;

/// <summary>The sorts of column that ISE's templates are made of.</summary>
internal static class Template<T> where T : Entity
{
    public static Column<T> Column(
        string header, string field, Func<T, ConfigSnapshot, string> write, Func<T, string, ConfigEdit, T> read) =>
        new(header, write, read) { Field = field, Aliases = [Labels.Of(header)] };

    public static Column<T> Cell(string header, string field, Func<T, string?> write, Func<T, string?, T> read) =>
        Column(header, field, (entity, _) => write(entity) ?? "",
            (entity, cell, _) => read(entity, cell.Length == 0 ? null : cell));

    /// <summary>An empty cell leaves the flag as it is.</summary>
    public static Column<T> Flag(string header, Func<T, string> write, Func<T, bool, T> read) =>
        Cell(header, header, write, (entity, cell) => cell is null ? entity : read(entity, Values.Boolean(cell)));

    /// <summary>A column of the plain layout under the template's header.</summary>
    public static Column<T> Like(Layout<T> plain, string plainHeader, string header) =>
        plain.Find(plainHeader)! with { Header = header, Aliases = [Labels.Of(header)], NeededBy = null };

    public static Column<T> Ers(string header, string path, params (string Cell, string Field)[] spellings) =>
        Cell(header, path, _ => null, (entity, _) => entity) with { Ers = new(spellings) };

    public static Column<T> ErsSecret(string header, string path) => Ers(header, path) with { IsSecret = true };

    public static Column<T> Custom(string name, Func<T, ConfigSnapshot, string?> write, Func<T, string, ConfigEdit, T> read) =>
        new($"CUSTOM.{name}", (entity, config) => write(entity, config) ?? "", read) { Field = $"customAttributes.{name}" };

    public static IEnumerable<Column<T>> NotKept(params string[] headers) =>
        headers.Select(header => Cell(header, header, _ => null, (entity, _) => entity) with { IsKept = false });
}

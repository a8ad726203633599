using System.Data.Common;
using System.Globalization;

namespace Limen.Storage.Database;

/// <summary>One connection to either database. Values are bound to <c>$1</c>, <c>$2</c>, never spliced in.</summary>
internal abstract class Sql : IDisposable
{
    public int Execute(string statement, params ReadOnlySpan<object?> values) => Bind(statement, values).ExecuteNonQuery();

    /// <summary>Runs one statement for each row of values.</summary>
    public virtual void ExecuteMany(string statement, IEnumerable<object?[]> rows)
    {
        foreach (var row in rows)
        {
            Execute(statement, row);
        }
    }

    /// <summary>The first column of the first row; null if there is no row or it holds NULL.</summary>
    public object? Scalar(string statement, params ReadOnlySpan<object?> values) =>
        Bind(statement, values).ExecuteScalar() is var value and not DBNull ? value : null;

    public long Number(string statement, params ReadOnlySpan<object?> values) =>
        Convert.ToInt64(Scalar(statement, values), CultureInfo.InvariantCulture);

    public List<T> Query<T>(string statement, Func<DbDataReader, T> read, params object?[] values) =>
        [.. Stream(statement, read, values)];

    /// <summary>Reads rows as they are asked for. The connection can do nothing else meanwhile.</summary>
    public IEnumerable<T> Stream<T>(string statement, Func<DbDataReader, T> read, params object?[] values)
    {
        using var reader = Bind(statement, values).ExecuteReader();
        while (reader.Read())
        {
            yield return read(reader);
        }
    }

    public abstract void Dispose();

    protected abstract DbCommand Bind(string statement, ReadOnlySpan<object?> values);
}

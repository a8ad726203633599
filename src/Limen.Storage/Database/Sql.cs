using Microsoft.Data.Sqlite;

namespace Limen.Storage.Database;

/// <summary>
/// One connection, with its statements kept prepared. Values are bound to <c>$1</c>, <c>$2</c>, never spliced in.
/// </summary>
internal sealed class Sql(SqliteConnection connection) : IDisposable
{
    private readonly Dictionary<string, SqliteCommand> _prepared = [];

    public int Execute(string statement, params ReadOnlySpan<object?> values) => Bind(statement, values).ExecuteNonQuery();

    /// <summary>The first column of the first row; null if there is no row or it holds NULL.</summary>
    public object? Scalar(string statement, params ReadOnlySpan<object?> values) =>
        Bind(statement, values).ExecuteScalar() is var value and not DBNull ? value : null;

    public long Number(string statement, params ReadOnlySpan<object?> values) => (long?)Scalar(statement, values) ?? 0;

    public List<T> Query<T>(string statement, Func<SqliteDataReader, T> read, params ReadOnlySpan<object?> values)
    {
        using var reader = Bind(statement, values).ExecuteReader();
        var rows = new List<T>();
        while (reader.Read())
        {
            rows.Add(read(reader));
        }

        return rows;
    }

    /// <summary>Ends the open transaction, unless SQLite already has, as it does on a full disk.</summary>
    public void RollBack()
    {
        if (SQLitePCL.raw.sqlite3_get_autocommit(connection.Handle) == 0)
        {
            Execute("ROLLBACK");
        }
    }

    public void Dispose()
    {
        foreach (var command in _prepared.Values)
        {
            command.Dispose();
        }

        connection.Dispose();
    }

    private SqliteCommand Bind(string statement, ReadOnlySpan<object?> values)
    {
        if (!_prepared.TryGetValue(statement, out var command))
        {
            _prepared[statement] = command = new(statement, connection);
            for (var i = 1; i <= values.Length; i++)
            {
                command.Parameters.Add(new() { ParameterName = $"${i}" });
            }
        }

        for (var i = 0; i < values.Length; i++)
        {
            command.Parameters[i].Value = values[i] ?? DBNull.Value;
        }

        return command;
    }
}

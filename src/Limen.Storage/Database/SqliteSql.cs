using System.Data.Common;
using Microsoft.Data.Sqlite;

namespace Limen.Storage.Database;

/// <summary>A connection to SQLite, with its statements kept prepared.</summary>
internal sealed class SqliteSql(SqliteConnection connection) : Sql
{
    private readonly Dictionary<string, SqliteCommand> _prepared = [];

    /// <summary>Ends the open transaction, unless SQLite already has, as it does on a full disk.</summary>
    public void RollBack()
    {
        if (SQLitePCL.raw.sqlite3_get_autocommit(connection.Handle) == 0)
        {
            Execute("ROLLBACK");
        }
    }

    public override void Dispose()
    {
        foreach (var command in _prepared.Values)
        {
            command.Dispose();
        }

        connection.Dispose();
    }

    protected override DbCommand Bind(string statement, ReadOnlySpan<object?> values)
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

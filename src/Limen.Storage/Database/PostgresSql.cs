using System.Data.Common;
using System.Text;
using Npgsql;

namespace Limen.Storage.Database;

/// <summary>
/// A connection to PostgreSQL. Values take the forms that they have in SQLite, so that one statement serves both.
/// </summary>
internal sealed class PostgresSql(NpgsqlConnection connection) : Sql
{
    private const int RowsPerRoundTrip = 256;

    public override void ExecuteMany(string statement, IEnumerable<object?[]> rows)
    {
        foreach (var chunk in rows.Chunk(RowsPerRoundTrip))
        {
            using var batch = new NpgsqlBatch(connection);
            foreach (var row in chunk)
            {
                batch.BatchCommands.Add(new(statement));
                Add(batch.BatchCommands[^1].Parameters, row);
            }

            batch.ExecuteNonQuery();
        }
    }

    /// <summary>A transaction that is undone unless it is committed.</summary>
    public NpgsqlTransaction Begin(System.Data.IsolationLevel level) => connection.BeginTransaction(level);

    public override void Dispose() => connection.Dispose();

    /// <summary>PostgreSQL's text holds neither NUL nor half a surrogate pair, and a client may send either.</summary>
    internal static string Storable(string text) => text.Contains('\0') || text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF')
        ? Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text.Replace('\0', '\uFFFD')))
        : text;

    protected override DbCommand Bind(string statement, ReadOnlySpan<object?> values)
    {
        var command = new NpgsqlCommand(statement, connection);
        Add(command.Parameters, values);
        return command;
    }

    private static void Add(NpgsqlParameterCollection parameters, ReadOnlySpan<object?> values)
    {
        foreach (var value in values)
        {
            parameters.Add(new NpgsqlParameter
            {
                Value = value switch
                {
                    null => DBNull.Value,
                    bool flag => flag ? 1L : 0L,
                    int number => (long)number,
                    uint number => (long)number,
                    string text => Storable(text),
                    _ => value,
                },
            });
        }
    }
}

using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace Limen.Storage.Database;

/// <summary>Copies rows from either database to the other. A table's name and condition are ours, never a user's.</summary>
internal static class TableCopy
{
    /// <summary>Adds the rows of a table that meet the condition, streaming them.</summary>
    /// <param name="from">The source.</param>
    /// <param name="to">The target, in a transaction.</param>
    /// <param name="table">A table of both.</param>
    /// <param name="condition">A WHERE clause.</param>
    /// <param name="replace">Whether a row replaces its namesake. For a SQLite target only.</param>
    public static void Copy(Sql from, Sql to, string table, string condition = "", bool replace = false)
    {
        var width = from.Query($"SELECT * FROM {table} LIMIT 1", row => row.FieldCount).SingleOrDefault();
        var places = string.Join(", ", Enumerable.Range(1, width).Select(column => $"${column}"));
        if (width > 0)
        {
            to.ExecuteMany($"{(replace ? "REPLACE" : "INSERT")} INTO {table} VALUES ({places})", Rows(from, table, condition));
        }
    }

    /// <summary>The number of rows and a sum of their hashes, which does not depend on their order or their database.</summary>
    public static (long Rows, UInt128 Sum) Digest(Sql sql, string table)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var (count, sum) = (0L, UInt128.Zero);
        foreach (var row in Rows(sql, table, ""))
        {
            foreach (var value in row)
            {
                var bytes = value as byte[] ?? Encoding.UTF8.GetBytes(PostgresSql.Storable($"{value}"));
                hash.AppendData(BitConverter.GetBytes(value is null ? -1 : bytes.Length));
                hash.AppendData(bytes);
            }

            (count, sum) = (count + 1, unchecked(sum + BinaryPrimitives.ReadUInt128LittleEndian(hash.GetHashAndReset())));
        }

        return (count, sum);
    }

    /// <summary>The tables of a SQLite file that PostgreSQL has too.</summary>
    public static List<string> SharedTables(Sql sqlite) => sqlite.Query(
        "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%' AND name <> 'maintenance'",
        row => row.GetString(0));

    private static IEnumerable<object?[]> Rows(Sql sql, string table, string condition) => sql.Stream(
        $"SELECT * FROM {table} {condition}",
        row => Enumerable.Range(0, row.FieldCount).Select(column => row.IsDBNull(column) ? null : row.GetValue(column))
            .ToArray());
}

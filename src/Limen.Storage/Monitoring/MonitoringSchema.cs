using Limen.Storage.Database;

namespace Limen.Storage.Monitoring;

/// <summary>
/// The monitoring database, one script for each version. No table has an index on a random key: each would cost a page write
/// per record, where appending in key order costs a page write per forty.
/// </summary>
internal static class MonitoringSchema
{
    private const int PageSize = 16384;

    public static readonly IReadOnlyList<string> Migrations =
    [
        """
        -- A row holds a run of records, and is keyed by the id of the last.
        CREATE TABLE journal (last_id INTEGER PRIMARY KEY, records BLOB NOT NULL);
        CREATE TABLE history_index (
            last_id INTEGER NOT NULL, bucket INTEGER NOT NULL, postings BLOB NOT NULL, PRIMARY KEY (last_id, bucket));
        CREATE TABLE history_tallies (
            period INTEGER NOT NULL, reason INTEGER NOT NULL, last_id INTEGER NOT NULL, count INTEGER NOT NULL,
            PRIMARY KEY (period, reason, last_id)) WITHOUT ROWID;
        CREATE TABLE devices_heard (device TEXT PRIMARY KEY, at INTEGER NOT NULL) WITHOUT ROWID;
        CREATE TABLE checkpoint_parts (part INTEGER PRIMARY KEY, sessions BLOB NOT NULL);
        CREATE TABLE checkpoint (through INTEGER NOT NULL, first_part INTEGER NOT NULL, last_part INTEGER NOT NULL);
        INSERT INTO checkpoint VALUES (0, 1, 0);
        CREATE TABLE maintenance (
            id INTEGER PRIMARY KEY AUTOINCREMENT, task TEXT NOT NULL, keep_seconds INTEGER NOT NULL, result TEXT, failed INTEGER)
        """,
        """
        -- The newest record that was deleted. A receiver that had not got so far has missed some.
        CREATE TABLE journal_purged (through INTEGER NOT NULL);
        INSERT INTO journal_purged VALUES (0)
        """,
    ];

    public static SqlDatabase Open(DataDirectory directory, TimeSpan patience) => directory.Database.IsShared
        ? new PostgresDatabase(directory.Database, WriteLock.Journal, patience)
        : OpenFile(directory.MonitoringDatabase, patience);

    public static SqliteDatabase OpenFile(string path, TimeSpan patience) => new(path, Migrations, patience, PageSize);
}

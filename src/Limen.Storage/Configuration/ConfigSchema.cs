using Limen.Storage.Database;

namespace Limen.Storage.Configuration;

/// <summary>The configuration database, one script for each version.</summary>
internal static class ConfigSchema
{
    private const int PageSize = 4096;

    /// <summary>How long a change waits for another process's, such as a large import.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    public static readonly IReadOnlyList<string> Migrations =
    [
        """
        -- Also the change feed: a reader asks for the revisions above its own. A deleted object stays with a NULL body.
        CREATE TABLE config (id BLOB PRIMARY KEY, kind TEXT NOT NULL, revision INTEGER NOT NULL, body TEXT) WITHOUT ROWID;
        CREATE INDEX config_by_revision ON config (revision);
        CREATE TABLE history (
            number INTEGER PRIMARY KEY, at INTEGER NOT NULL, actor TEXT NOT NULL, source TEXT NOT NULL,
            action TEXT NOT NULL, summary TEXT NOT NULL);
        -- What each object was before that entry of the history. One that did not exist has a NULL body.
        CREATE TABLE former (number INTEGER NOT NULL, id BLOB NOT NULL, kind TEXT NOT NULL, body TEXT, PRIMARY KEY (number, id));
        CREATE TABLE sealing (proof TEXT NOT NULL);
        CREATE TABLE audit (
            id INTEGER PRIMARY KEY, at INTEGER NOT NULL, actor TEXT NOT NULL, source TEXT NOT NULL,
            action TEXT NOT NULL, target TEXT NOT NULL, outcome TEXT NOT NULL, is_change INTEGER NOT NULL);
        CREATE INDEX audit_by_kind ON audit (is_change, id)
        """,
        """
        -- How far each receiver of events has been served.
        CREATE TABLE forwarding (
            receiver BLOB PRIMARY KEY, journal_id INTEGER NOT NULL, audit_id INTEGER NOT NULL,
            delivered_at INTEGER, waiting_since INTEGER, gap_at INTEGER, error TEXT) WITHOUT ROWID;
        -- The newest record that was deleted. A receiver that had not got so far has missed some.
        CREATE TABLE audit_purged (through INTEGER NOT NULL);
        INSERT INTO audit_purged VALUES (0)
        """,
    ];

    public static SqlDatabase Open(DataDirectory directory) => directory.Database.IsShared
        ? new PostgresDatabase(directory.Database, WriteLock.Configuration, Patience)
        : OpenFile(directory.ConfigDatabase);

    public static SqliteDatabase OpenFile(string path) => new(path, Migrations, Patience, PageSize);
}

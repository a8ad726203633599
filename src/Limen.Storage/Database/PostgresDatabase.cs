using System.Data;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using Limen.Core;
using Npgsql;

namespace Limen.Storage.Database;

/// <summary>The advisory locks that order the nodes' writes. Every release must use the same numbers.</summary>
internal enum WriteLock
{
    Schema = 1,
    Configuration = 2,
    Journal = 3,
    Checkpoint = 4,
}

/// <summary>
/// The schema <c>limen</c> of a PostgreSQL database, for the writes that one lock orders. It connects and migrates at its first
/// use, so that a node can start while the server is away. Inside a transaction, all work of that thread joins it.
/// </summary>
internal sealed class PostgresDatabase : SqlDatabase
{
    /// <summary>The first half of our advisory locks' keys: "Limn".</summary>
    private const int LockSpace = 0x4C69_6D6E;

    private const int MaxConnections = 8;
    private const int ConnectSeconds = 3;

    /// <summary>
    /// A node's locks hold up the others, so the server must notice its end: within five seconds if the machine is gone, and
    /// within five minutes, which a large import needs, if only the process is frozen.
    /// </summary>
    private const string Vigilance = "-c tcp_keepalives_idle=2 -c tcp_keepalives_interval=1 -c tcp_keepalives_count=3 "
        + "-c tcp_user_timeout=5000";

    private readonly ThreadLocal<PostgresSql?> _joined = new();
    private readonly NpgsqlConnectionStringBuilder _settings;
    private readonly NpgsqlDataSource _pool;
    private readonly WriteLock _lock;
    private volatile bool _migrated;

    /// <param name="url">The database.</param>
    /// <param name="writeLock">What a write takes.</param>
    /// <param name="patience">How long to wait for another process to give that up.</param>
    public PostgresDatabase(DatabaseUrl url, WriteLock writeLock, TimeSpan patience) : base($"{url}")
    {
        var idle = writeLock == WriteLock.Journal ? "30s" : "5min";
        _lock = writeLock;
        _settings = new(url.ConnectionString)
        {
            ApplicationName = "limen",
            SearchPath = "limen",
            Options = $"{Vigilance} -c lock_timeout={(int)patience.TotalMilliseconds} "
                + $"-c idle_in_transaction_session_timeout={idle}",
            Timeout = ConnectSeconds,
            CommandTimeout = (int)patience.TotalSeconds + 10,
            CancellationTimeout = -1,
            MaxPoolSize = MaxConnections,
            MaxAutoPrepare = 32,
            NoResetOnClose = true,
            Enlist = false,
            HostRecheckSeconds = 1,
            GssEncryptionMode = GssEncryptionMode.Disable,
        };
        _pool = new NpgsqlDataSourceBuilder(_settings.ConnectionString)
            .ConfigureTypeLoading(types => types.EnableTypeLoading(false))
            .UsePhysicalConnectionInitializer(InsistOnFlush, _ => throw new NotSupportedException())
            .Build();
    }

    /// <summary>False leaves the schema as it is, whichever version that may be.</summary>
    public bool Migrates { get; init; } = true;

    /// <summary>Whether the failure is the server's absence, which may pass, as opposed to its refusal.</summary>
    public static bool IsAway(StorageUnavailableException failure) => failure.InnerException switch
    {
        PostgresException refusal => refusal.IsTransient,
        NpgsqlException { InnerException: AggregateException hosts } => !hosts.InnerExceptions.Any(IsRefusal),
        NpgsqlException problem => problem.IsTransient,
        _ => false,
    };

    public override T Read<T>(Func<Sql, T> work) => Guard(() =>
    {
        if (_joined.Value is { } joined)
        {
            return work(joined);
        }

        using var sql = Connect();
        return work(sql);
    });

    /// <summary>All that <paramref name="reads"/> reads is from one moment.</summary>
    public void ReadAtOnce(Action<Sql> reads) => InTransaction(IsolationLevel.RepeatableRead, null, sql =>
    {
        reads(sql);
        return true;
    });

    public override void WriteAlone(Action writes) => InTransaction(IsolationLevel.ReadCommitted, WriteLock.Checkpoint, _ =>
    {
        writes();
        return true;
    });

    /// <summary>A connection of its own, which has a lock on the name for as long as it lasts. Null if another has it.</summary>
    public Sql? TryHold(string name) => Guard<Sql?>(() =>
    {
        Connect().Dispose();
        var connection = new NpgsqlConnection(
            new NpgsqlConnectionStringBuilder(_settings.ConnectionString) { Pooling = false }.ToString());
        var sql = new PostgresSql(connection);
        try
        {
            connection.Open();
            var key = BitConverter.ToInt64(SHA256.HashData(System.Text.Encoding.UTF8.GetBytes($"limen {name}")));
            if (sql.Scalar("SELECT pg_try_advisory_lock($1)", key) is true)
            {
                (var held, sql) = (sql, null);
                return held;
            }

            return null;
        }
        finally
        {
            sql?.Dispose();
        }
    });

    /// <summary>How many migrations it has had. More than this release knows are refused.</summary>
    public int Version(Sql sql)
    {
        // A query of the catalogue sees another's commit at once, where a look-up by name may use a stale cache.
        var exists = sql.Number("SELECT count(*) FROM pg_tables WHERE schemaname = 'limen' AND tablename = 'schema_version'");
        var version = exists == 0 ? 0 : (int)sql.Number("SELECT version FROM limen.schema_version");
        return version <= PostgresSchema.Migrations.Count ? version : throw new StorageUnavailableException(TooNew().Message);
    }

    public override void RebuildIndexes() => Maintain("REINDEX SCHEMA CONCURRENTLY limen");

    public override void RefreshStatistics() => Maintain("ANALYZE journal, history_index, history_tallies, config, audit");

    public override long Shrink()
    {
        Maintain("VACUUM journal, history_index, checkpoint_parts");
        return Read(sql => sql.Number("SELECT pg_database_size(current_database())"));
    }

    public override void Dispose()
    {
        _pool.Dispose();
        _joined.Dispose();
    }

    public T Guard<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (NpgsqlException e)
        {
            throw Unavailable(Cause(e), e);
        }
        catch (Exception e) when (e is SocketException or AuthenticationException or CryptographicException or IOException)
        {
            var wrapped = new NpgsqlException(e.Message, e);
            throw Unavailable(Cause(wrapped), wrapped);
        }
    }

    protected override T Transact<T>(Func<Sql, T> work) => InTransaction(IsolationLevel.ReadCommitted, _lock, work);

    protected override void Touch(Sql sql) => sql.Execute("UPDATE schema_version SET version = version");

    private static bool IsRefusal(Exception e) => e is PostgresException { IsTransient: false };

    // Nothing is acknowledged before it is on disk, whatever the server's default. A stricter setting stays.
    private static void InsistOnFlush(NpgsqlConnection connection)
    {
        using var command = new NpgsqlCommand(
            "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'",
            connection);
        command.ExecuteNonQuery();
    }

    private static string Cause(NpgsqlException e) => e switch
    {
        PostgresException { SqlState: PostgresErrorCodes.InvalidPassword } => "the user name or the password is wrong",
        PostgresException { SqlState: PostgresErrorCodes.InvalidCatalogName } => "the server has no database of that name",
        PostgresException { SqlState: PostgresErrorCodes.LockNotAvailable } => Locked,
        PostgresException { SqlState: PostgresErrorCodes.DiskFull } => "the disk is full",
        PostgresException refusal => refusal.MessageText.TrimEnd('.'),
        { InnerException: AggregateException hosts }
            when hosts.InnerExceptions.FirstOrDefault(IsRefusal) is NpgsqlException one => Cause(one),

        // Npgsql words this in two ways by turns, and the log has a line for each change of cause.
        _ when e.Message.Contains("suitable host", StringComparison.Ordinal) => "none of these hosts answers as the primary",
        { InnerException: SocketException { SocketErrorCode: SocketError.HostNotFound or SocketError.TryAgain } } =>
            "the host name is not known",
        { InnerException: SocketException { SocketErrorCode: SocketError.ConnectionRefused } } => "nothing listens at that port",
        { InnerException: TimeoutException } => "the server does not answer",
        { InnerException: AuthenticationException } => "the server's TLS certificate is not trusted; check sslrootcert",
        { InnerException: IOException and not FileNotFoundException } => "the connection was lost",
        _ when e.Message.StartsWith("No password", StringComparison.Ordinal) => "the server asks for a password",
        _ => e.Message.TrimEnd('.'),
    };

    private static void Take(Sql sql, WriteLock writeLock) =>
        sql.Execute($"SELECT pg_advisory_xact_lock({LockSpace}, {(int)writeLock})");

    private void Maintain(string statement) => Guard(() =>
    {
        using var connection = _pool.OpenConnection();
        using var command = new NpgsqlCommand(statement, connection) { CommandTimeout = 0 };
        return command.ExecuteNonQuery();
    });

    private T InTransaction<T>(IsolationLevel level, WriteLock? writeLock, Func<Sql, T> work) => Guard(() =>
    {
        if (_joined.Value is { } joined)
        {
            return work(joined);
        }

        using var sql = Connect();
        using var transaction = sql.Begin(level);
        try
        {
            if (writeLock is { } wanted)
            {
                WaitForLock(() => Take(sql, wanted));
            }

            var result = work(_joined.Value = sql);
            transaction.Commit();
            return result;
        }
        finally
        {
            _joined.Value = null;
        }
    });

    private PostgresSql Connect()
    {
        var sql = new PostgresSql(_pool.OpenConnection());
        try
        {
            if (Migrates && !_migrated)
            {
                Migrate(sql);
                _migrated = true;
            }

            return sql;
        }
        catch
        {
            sql.Dispose();
            throw;
        }
    }

    private void Migrate(PostgresSql sql)
    {
        if (Version(sql) == PostgresSchema.Migrations.Count)
        {
            return;
        }

        // Read again under the lock: a node that started at the same time may have got here first.
        using var transaction = sql.Begin(IsolationLevel.ReadCommitted);
        Take(sql, WriteLock.Schema);
        for (var done = Version(sql); done < PostgresSchema.Migrations.Count; done++)
        {
            sql.Execute($"{PostgresSchema.Migrations[done]}; UPDATE schema_version SET version = {done + 1}");
        }

        transaction.Commit();
    }
}

using System.Data.Common;
using System.Net;
using System.Text;
using Limen.Core.Attempts;
using Limen.Core.Identities;
using Limen.Core.Sessions;
using Limen.Storage.Configuration;
using Limen.Storage.Monitoring;
using Limen.Testing;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using Npgsql;

namespace Limen.Storage.Tests;

/// <summary>A data directory that lasts for one test, on SQLite or on a new database of a PostgreSQL.</summary>
internal sealed class Installation(Postgres? postgres = null) : IDisposable
{
    public DataDirectory Directory { get; } = DataDirectory.Open(System.IO.Directory.CreateTempSubdirectory("limen-").FullName)
        .On(postgres is null ? null : DatabaseUrl.Parse(Task.Run(postgres.NewDatabaseAsync).Result));

    public FakeTimeProvider Time { get; } = new(new(2026, 3, 1, 9, 0, 0, TimeSpan.Zero));

    public static Connection Port(int mac) =>
        new() { Nas = new() { Source = IPAddress.Loopback }, Mac = new MacAddress((ulong)mac), NasPort = (uint)mac };

    public static Attempt Login(int mac, Outcome outcome = Outcome.Accepted) =>
        new()
        {
            Connection = Port(mac),
            UserName = $"user{mac}",
            Verdict = new() { Outcome = outcome },
            Request = new byte[] { 1, 3, 65 }
        };

    public static AccountingRecord Start(int mac) =>
        new() { Connection = Port(mac), Status = AccountingStatus.Start, SessionId = $"{mac}" };

    public static async Task Until(Func<bool> condition)
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        while (!condition())
        {
            await Task.Delay(20, deadline.Token);
        }
    }

    /// <summary>Runs SQL as another program would, and returns its connection with any transaction still open.</summary>
    public DbConnection Meddle(string file, string statement)
    {
        DbConnection connection = Directory.Database.IsShared
            ? new NpgsqlConnection(
                $"{Directory.Database.ConnectionString};Search Path=limen;Pooling=false;Gss Encryption Mode=Disable")
            : new SqliteConnection($"Data Source={file};Pooling=false");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = statement;
        command.ExecuteNonQuery();
        return connection;
    }

    /// <summary>All that the configuration's database holds, as text.</summary>
    public async Task<string> StoredTextAsync() => postgres is null
        ? Encoding.Latin1.GetString(await File.ReadAllBytesAsync(Directory.ConfigDatabase))
        : await postgres.RunAsync(Directory.Database.Text, "SELECT schema_to_xml('limen', true, true, '')");

    public T Either<T>(T sqlite, T postgresql) => postgres is null ? sqlite : postgresql;

    public ConfigStore OpenConfig() => ConfigStore.Open(Directory, null, Time, NullLogger.Instance);

    public MonitoringStore OpenMonitoring() =>
        MonitoringStore.Open(Directory, new() { SegmentPostings = 100 }, Time, NullLogger.Instance);

    public void Dispose() => System.IO.Directory.Delete(Directory.Path, recursive: true);
}

using System.Net;
using Limen.Core.Attempts;
using Limen.Core.Identities;
using Limen.Core.Sessions;
using Limen.Storage.Configuration;
using Limen.Storage.Monitoring;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Limen.Storage.Tests;

/// <summary>A data directory that lasts for one test.</summary>
internal sealed class Installation : IDisposable
{
    public DataDirectory Directory { get; } = DataDirectory.Open(System.IO.Directory.CreateTempSubdirectory("limen-").FullName);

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
    public static SqliteConnection Meddle(string file, string statement)
    {
        var connection = new SqliteConnection($"Data Source={file};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(statement, connection);
        command.ExecuteNonQuery();
        return connection;
    }

    public ConfigStore OpenConfig() => ConfigStore.Open(Directory, null, Time, NullLogger.Instance);

    public MonitoringStore OpenMonitoring() =>
        MonitoringStore.Open(Directory, new() { SegmentPostings = 100 }, Time, NullLogger.Instance);

    public void Dispose() => System.IO.Directory.Delete(Directory.Path, recursive: true);
}

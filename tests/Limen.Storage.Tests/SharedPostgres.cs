using Limen.Testing;

namespace Limen.Storage.Tests;

/// <summary>One PostgreSQL for the tests that need it. They take turns, each in a database of its own.</summary>
public sealed class SharedPostgres : IAsyncLifetime, IDisposable
{
    public Postgres Server { get; } = new();

    public Task InitializeAsync() => Server.StartAsync();

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => Server.Dispose();
}

[CollectionDefinition(nameof(SharedPostgres))]
public sealed class PostgresTests : ICollectionFixture<SharedPostgres>;

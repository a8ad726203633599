using Limen.Doctor;
using Limen.Storage;
using Limen.Testing;
using Microsoft.Extensions.Time.Testing;

namespace Limen.Tests.Doctor;

public sealed class DoctorOnPostgresTests
{
    [Fact]
    public async Task It_migrates_nothing_finds_each_fault_and_never_shows_the_password()
    {
        using var postgres = new Postgres();
        using var limen = new Installation();
        await postgres.StartAsync();
        var url = await postgres.NewDatabaseAsync();
        List<string> said = [await limen.DoctorPassesAsync("--database", url)];
        Assert.Contains("holds no Limen data yet", said[0]);
        Assert.Equal("0", await postgres.RunAsync(url, "SELECT count(*) FROM pg_namespace WHERE nspname = 'limen'"));

        await limen.RunAsync("endpoint", "add", "02:00:5E:10:00:01", "--database", url);
        said.Add(await limen.DoctorPassesAsync("--database", url));
        Assert.Contains("agrees with the database's", said[^1]);
        Assert.Contains("the sealing key fits it", said[^1]);

        var late = new FakeTimeProvider(DateTimeOffset.UtcNow.AddHours(-1));
        var skew = ClockCheck.Run(Examination.Of(limen.Data, DatabaseUrl.Parse(url)), late, isSynchronized: true).Last();
        Assert.Equal(Verdict.Failure, skew.Verdict);
        Assert.Contains("behind the database's", skew.Text);

        said.Add(await limen.DoctorFailsAsync(
            "database", "password is wrong", "--database", url.Replace(Postgres.Password, $"{Postgres.Password}x")));
        File.Delete(Path.Combine(limen.Data, "secrets.key"));
        said.Add(await limen.DoctorFailsAsync("database", "sealing key", "--database", url));
        Assert.Contains("Copy secrets.key there", said[^1]);
        await postgres.RunAsync(url, "UPDATE limen.schema_version SET version = 99");
        said.Add(await limen.DoctorFailsAsync("database", "newer release", "--database", url));
        postgres.Crash();
        said.Add(await limen.DoctorFailsAsync("database", "nothing listens", "--database", url));
        limen.Write("data/database.url", $"{url} and more");
        said.Add(await limen.DoctorFailsAsync("database", "database.url"));

        Assert.All(said, output => Assert.DoesNotContain(Postgres.Password, output));
    }
}

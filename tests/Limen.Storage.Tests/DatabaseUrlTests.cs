using Npgsql;

namespace Limen.Storage.Tests;

public sealed class DatabaseUrlTests
{
    [Theory]
    [InlineData("postgresql://u:p@db:5433/nac", "db:5433", "p", "postgresql://u@db:5433/nac")]
    [InlineData("POSTGRES://u:p@ss:w;o'rd@[::1]/nac", "[::1]", "p@ss:w;o'rd", "postgresql://u@[::1]/nac")]
    [InlineData(
        "postgresql://u:a%2Fb@one,two:6432/nac?sslmode=verify-full", "one,two:6432", "a/b", "postgresql://u@one,two:6432/nac")]
    [InlineData("postgresql://db/nac", "db", null, "postgresql://db/nac")]
    public void A_url_is_read_as_libpq_writes_it(string text, string hosts, string? password, string shown)
    {
        var url = DatabaseUrl.Parse(text);
        var settings = new NpgsqlConnectionStringBuilder(url.ConnectionString);

        Assert.Equal((hosts, password, "nac", shown), (settings.Host, settings.Password, settings.Database, $"{url}"));
    }

    [Theory]
    [InlineData("mysql://u:p@db/nac")]
    [InlineData("postgresql://u:p@db")]
    [InlineData("postgresql://u:p@db:99999/nac")]
    [InlineData("postgresql://u:12/3@db/nac")]
    [InlineData("postgresql://u:p@db/nac?sslmode=perhaps")]
    [InlineData("Host=db;Password=p")]
    public void Anything_else_is_refused(string text) => Assert.Throws<FormatException>(() => DatabaseUrl.Parse(text));

    [Fact]
    public void No_password_shows_in_a_url_or_in_its_refusal()
    {
        var (random, accepted) = (new Random(8), 0);
        for (var round = 0; round < 3000; round++)
        {
            var password =
                $"{random.GetString("@:/?#%&=, ;'[]1", random.Next(4))}ZZ{random.GetString("@:/?#%&=, ;'[]1", random.Next(4))}";
            try
            {
                Assert.DoesNotContain("ZZ", $"{DatabaseUrl.Parse($"postgresql://user:{password}@db:5432/nac")}");
                accepted++;
            }
            catch (FormatException e)
            {
                Assert.DoesNotContain("ZZ", e.Message);
            }

            var encoded = DatabaseUrl.Parse($"postgresql://user:{Uri.EscapeDataString(password)}@db/nac");
            Assert.Equal(password, new NpgsqlConnectionStringBuilder(encoded.ConnectionString).Password);
        }

        Assert.InRange(accepted, 100, 2900);
    }
}

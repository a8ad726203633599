namespace Limen.EndToEnd.Tests;

public sealed class ActiveDirectoryTests
{
    [Fact]
    public async Task Sambas_domain_controller_gives_groups_and_each_reason_for_a_refusal()
    {
        const string Right = SambaDomain.Password;
        using var data = new TempDirectory();
        using var domain = new SambaDomain();
        await domain.StartAsync();
        (await DirectoryAsync(
            "set", "ad", "--servers", "ldaps://127.0.0.1", "--base-dn", "dc=example,dc=test", "--ca", domain.CaFile,
            "--bind-dn", "service@example.test", "--bind-password", Right, "--timeout", "60")).Succeeded();

        // In this order, since the wrong password is what locks the account.
        (string User, string? Password, string Expected)[] logins =
        [
            ("user1@example.test", Right, "equals example.test/Users/Staff\n"),
            (@"EXAMPLE\user1", null, "equals example.test/Users/Domain Users\n"),
            ("host/pc1.example.test", null, "equals example.test/Users/Domain Computers\n"),
            ("new1", Right, "REFUSED: 24407"),
            ("disabled1", Right, "REFUSED: 24409"),
            ("disabled1", null, "REFUSED: 24409"),
            ("expired1", Right, "REFUSED: 24414"),
            ("expired1", null, "REFUSED: 24414"),
            ("locked1", "wrong", "REFUSED: 24408"),
            ("locked1", Right, "REFUSED: 24415"),
            ("locked1", null, "REFUSED: 24415"),
        ];
        foreach (var (user, password, expected) in logins)
        {
            string[] proof = password is null ? [] : ["--password", password];
            var report = (await DirectoryAsync(["test", "ad", "--user", user, .. proof])).Output;
            Assert.True(report.Contains(expected), $"{user}: expected {expected} in\n{report}");
        }

        Task<CommandResult> DirectoryAsync(params string[] command) =>
            domain.RunAsync(["dotnet", LimenServer.Program, "directory", .. command, "--data", data["data"]]);
    }
}

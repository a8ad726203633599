using System.Net;

namespace Limen.Testing;

/// <summary>
/// hostap's <c>eapol_test</c>: a supplicant and its access point in one. It exits with 0 only if it was accepted and the keys
/// in the Access-Accept are the ones that it derived itself.
/// </summary>
public sealed class EapolTest : IDisposable
{
    private readonly TempDirectory _directory = new();
    private readonly ChildProcess _process;

    public EapolTest(IPEndPoint server, string secret, string mac, Supplicant supplicant, params IEnumerable<string> options)
    {
        var profile = _directory.Write("profile", [$"ctrl_interface={_directory["control"]}", .. supplicant.NetworkBlock()]);
        _process = new(
            "stdbuf",
            ["-oL", "eapol_test", "-c", profile, "-a", $"{server.Address}", "-p", $"{server.Port}", "-s", secret, "-M", mac,
                "-t", "60", .. options]);
    }

    public Task<CommandResult> WaitAsync() => _process.WaitAsync();

    /// <summary>Waits until it asks its user for a new password, and gives this one.</summary>
    public async Task ChooseNewPasswordAsync(string password)
    {
        if (!await _process.BecomesReadyAsync(log => log.Contains("CTRL-REQ-NEW_PASSWORD", StringComparison.Ordinal)))
        {
            throw new InvalidOperationException($"It was not asked for a new password:\n{_process.Log}");
        }

        (await ChildProcess.RunAsync(
            "/sbin/wpa_cli", ["-p", _directory["control"], "-i", "test", "new_password", "0", password])).Succeeded();
    }

    public void Dispose()
    {
        _process.Dispose();
        _directory.Dispose();
    }
}

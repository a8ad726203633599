using System.Text.RegularExpressions;

namespace Limen.Testing;

/// <summary>
/// A new Active Directory domain, example.test, served by Samba. Its ports are fixed, so it has a network namespace of its own.
/// </summary>
public sealed class SambaDomain : IDisposable
{
    public const string Password = "Right-pass-1";

    private const string Script = $$"""
        set -e
        cd "$1"
        ip link set lo up
        openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out ca.pem -subj /CN=dc1 -addext subjectAltName=IP:127.0.0.1
        touch smb.conf
        samba-tool domain provision -s smb.conf --targetdir="$1" --realm=EXAMPLE.TEST --domain=EXAMPLE --host-name=dc1 \
            --host-ip=127.0.0.1 --adminpass={{Password}} --dns-backend=NONE --option="server services=ldap" \
            --option="interfaces=lo" --option="bind interfaces only=yes" --option="vfs objects=dfs_samba4 acl_xattr xattr_tdb" \
            --option="tls keyfile=$1/key.pem" --option="tls certfile=$1/ca.pem" --option="tls cafile=" \
            --option="pid directory=$1" --option="ncalrpc dir=$1/ncalrpc" --option="log file=$1/log"
        tool() { samba-tool "$@" -s etc/smb.conf -H private/sam.ldb; }
        for user in service user1 disabled1 expired1 locked1; do tool user create $user {{Password}}; done
        tool user create new1 {{Password}} --must-change-at-next-login
        tool user disable disabled1
        tool user setexpiry expired1 --days=0
        tool group add Staff
        tool group add Engineers
        tool group addmembers Staff Engineers
        tool group addmembers Engineers user1
        tool computer create pc1
        tool user enable 'pc1$'
        tool domain passwordsettings set --account-lockout-threshold=1
        echo "namespace of $$"
        exec samba --interactive --model=single -s "$1/etc/smb.conf"
        """;

    private readonly TempDirectory _directory = new();
    private ChildProcess? _process;

    public string CaFile => _directory["ca.pem"];

    public async Task StartAsync()
    {
        _process = new("unshare", ["--net", "bash", "-c", Script, "bash", _directory.Path]);
        if (!await _process.BecomesReadyAsync(log => log.Contains("namespace of ", StringComparison.Ordinal)))
        {
            throw new InvalidOperationException($"The domain was not made; a network namespace needs root:\n{_process.Log}");
        }

        await Eventually.TrueAsync("Samba to listen", async () => _process.HasExited
            ? throw new InvalidOperationException($"Samba ended:\n{_process.Log}")
            : (await RunAsync("ss", "-Hltn", "sport = 636")).Output.Length > 0);
    }

    /// <summary>Runs a program where the domain controller is at 127.0.0.1.</summary>
    public Task<CommandResult> RunAsync(params string[] command) => ChildProcess.RunAsync(
        "nsenter", ["--net", "--target", Regex.Match(_process!.Log, @"namespace of (\d+)").Groups[1].Value, .. command]);

    public void Dispose()
    {
        _process?.Dispose();
        _directory.Dispose();
    }
}

namespace Limen.Testing;

/// <summary>
/// A real 802.1X port: <c>hostapd</c> is the switch, <c>wpa_supplicant</c> the laptop and a veth pair the cable. The switch
/// asks the standard ports of its namespace's loopback address, and takes Disconnect-Requests on 3799.
/// </summary>
public sealed class WiredPort(NetworkNamespace switchSide, NetworkNamespace laptopSide) : IDisposable
{
    public const string Mac = "02:00:5E:00:00:01";

    private readonly TempDirectory _directory = new();

    public async Task StartSwitchAsync(string secret)
    {
        await switchSide.RunAsync(
            "ip", "link", "add", "port1", "up", "type", "veth", "peer", "name", "eth0", "address", Mac, "netns", laptopSide.Pid);
        await laptopSide.RunAsync("ip", "link", "set", "eth0", "up");
        var settings = _directory.Write("hostapd.conf", $"""
            interface=port1
            driver=wired
            ctrl_interface={_directory["switch"]}
            ieee8021x=1
            use_pae_group_addr=1
            own_ip_addr=127.0.0.1
            auth_server_addr=127.0.0.1
            auth_server_port=1812
            auth_server_shared_secret={secret}
            acct_server_addr=127.0.0.1
            acct_server_port=1813
            acct_server_shared_secret={secret}
            radius_das_port=3799
            radius_das_client=127.0.0.1 {secret}
            """);
        var hostapd = switchSide.Start(["stdbuf", "-oL", "/usr/sbin/hostapd", settings]);
        if (!await hostapd.BecomesReadyAsync(log => log.Contains("AP-ENABLED", StringComparison.Ordinal)))
        {
            throw new InvalidOperationException($"hostapd did not start:\n{hostapd.Log}");
        }
    }

    public ChildProcess PlugIn(Supplicant supplicant)
    {
        var block = (supplicant with { Settings = ["eapol_flags=0", .. supplicant.Settings] }).NetworkBlock();
        var profile = _directory.Write("laptop.conf", ["ap_scan=0", .. block]);
        return laptopSide.Start(["stdbuf", "-oL", "/sbin/wpa_supplicant", "-D", "wired", "-i", "eth0", "-c", profile]);
    }

    /// <summary>Whether the switch itself says that it lets the laptop's traffic through.</summary>
    public async Task<bool> IsOpenAsync() =>
        (await switchSide.RunAsync("/usr/sbin/hostapd_cli", "-p", _directory["switch"], "-i", "port1", "sta", Mac))
        .Contains("[AUTHORIZED]", StringComparison.Ordinal);

    public void Dispose() => _directory.Dispose();
}

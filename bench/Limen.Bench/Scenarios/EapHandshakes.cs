using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;
using Limen.Bench.Measuring;

namespace Limen.Bench.Scenarios;

/// <summary>Both servers use the certificate that Limen makes, and trust its CA for the client's.</summary>
internal sealed partial class EapHandshakes : IScenario
{
    private const string User = "user1", Password = "Password-4-user1";

    /// <summary>eapol_test rests 100 ms between logins, so it takes this many to keep a server busy.</summary>
    private const int Clients = 32;

    /// <summary>.NET compiles hot code twice more, in the background, and is done by then.</summary>
    private const int WarmUpRuns = 4;

    private static readonly TimeSpan Settling = TimeSpan.FromMilliseconds(300);

    public string Name => "eap";

    public string Description => "server CPU for a full handshake with eapol_test: TLS 1.2, X25519, RSA-2048";

    public async Task RunAsync(Effort effort, Report report)
    {
        using var files = new TempDirectory();
        using var limen = new LimenServer();
        using var freeRadius = new FreeRadius();
        await limen.RunAsync("device", "add", "switch1", "127.0.0.1", "--secret", Campus.Secret);
        await limen.RunAsync("user", "add", User, "--password", Password);
        await limen.StartAsync();
        await limen.Process.TerminateAsync();
        await limen.RunAsync("cert", "trust", limen.CaCertificate);
        await limen.StartAsync();

        var certs = Path.GetDirectoryName(limen.CaCertificate)!;
        await freeRadius.StartAsync(Campus.Secret, threads: 2, port => Configuration(certs, port));
        Side[] sides =
        [
            new("Limen", limen.Process, limen.Radius.Authentication),
            new("FreeRADIUS storing nothing", freeRadius.Process, new(IPAddress.Loopback, freeRadius.Port)),
        ];
        (string Name, Supplicant Supplicant)[] methods =
        [
            ("PEAP-MSCHAPv2", new("PEAP auth=MSCHAPV2", User, limen.CaCertificate) { Password = Password }),
            ("EAP-TLS", new("TLS", User, limen.CaCertificate) { CertificateFile = files.Write("user.pem", IssueClient(certs)) }),
        ];
        foreach (var (method, supplicant) in methods)
        {
            await CompareAsync(
                method, files.Write("profile", ["fast_reauth=0", .. supplicant.NetworkBlock()]), sides, effort, report);
        }
    }

    private static async Task CompareAsync(string method, string profile, Side[] sides, Effort effort, Report report)
    {
        var each = 10 + (int)(2 * effort.RunTime.TotalSeconds);
        var (costs, exchanges) = (Array.ConvertAll(sides, _ => new Spread("ms")), new string[sides.Length]);
        for (var run = -WarmUpRuns; run < effort.Runs; run++)
        {
            foreach (var (index, side) in sides.Index())
            {
                (var cost, exchanges[index]) = await DriveAsync(side, profile, each);
                costs[index].AddRange(run < 0 ? [] : [cost]);
            }
        }

        Console.WriteLine($"  {method}, {Clients * each:N0} logins a run");
        foreach (var (index, side) in sides.Index())
        {
            Report.Figure(side.Name, $"{costs[index]}, {exchanges[index]}");
        }

        var ratio = costs[0].Median / costs[1].Median;
        report.Target("no more than FreeRADIUS", $"{method} takes {ratio:N2} times the CPU of FreeRADIUS", ratio <= 1);
    }

    /// <summary>Milliseconds of the server's CPU for a login, and what a login was like.</summary>
    private static async Task<(double Cost, string Exchange)> DriveAsync(Side side, string profile, int each)
    {
        var before = side.Process.CpuTime;
        var logs = await Task.WhenAll(Enumerable.Range(0, Clients).Select(async client => (await ChildProcess.RunAsync(
            "eapol_test",
            ["-c", profile, "-a", $"{side.Port.Address}", "-p", $"{side.Port.Port}", "-s", Campus.Secret,
                "-M", $"02:00:00:00:00:{client:X2}", "-r", $"{each - 1}", "-t", "80"])).Succeeded()));

        // Storing the last attempts is part of the cost.
        await Task.Delay(Settling);
        var cost = (side.Process.CpuTime - before).TotalMilliseconds / (Clients * each);
        if (logs.Any(log => !log.Contains($"MPPE keys OK: {each}  mismatch: 0") || FullHandshake().Count(log) != each))
        {
            throw new InvalidOperationException($"A login at {side.Name} was no full X25519 handshake with the right keys.");
        }

        return (cost, $"{Request().Count(logs[0]) / each} round trips, cipher suite {Suite().Match(logs[0]).Groups[1]}");
    }

    private static string[] IssueClient(string certs)
    {
        using var authority = X509Certificate2.CreateFromPemFile($"{certs}/ca.pem", $"{certs}/ca.key");
        using var key = RSA.Create(2048);
        var request = new CertificateRequest($"CN={User}", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        request.CertificateExtensions.Add(
            new X509EnhancedKeyUsageExtension([new Oid(TestAuthority.ClientAuthentication)], false));
        using var certificate = request.Create(authority, authority.NotBefore, authority.NotAfter, [1]);
        return [certificate.ExportCertificatePem(), key.ExportPkcs8PrivateKeyPem()];
    }

    // Only the modules that the two methods need, no session cache, and no look-up of the user for EAP-TLS.
    private static string Configuration(string certs, int port) => $$"""
        modules {
            mschap {
            }
            eap {
                default_eap_type = peap
                max_sessions = 16384
                tls-config common {
                    certificate_file = "{{certs}}/eap.pem"
                    private_key_file = "{{certs}}/eap.key"
                    ca_file = "{{certs}}/ca.pem"
                    auto_chain = no
                    fragment_size = 1020
                    tls_min_version = "1.2"
                    tls_max_version = "1.2"
                    ecdh_curve = "X25519"
                }
                tls {
                    tls = common
                }
                peap {
                    tls = common
                    default_eap_type = mschapv2
                    virtual_server = inner
                }
                mschapv2 {
                }
            }
        }
        server outer {
            {{FreeRadius.Listen("auth", IPAddress.Loopback, port)}}
            authorize {
                eap
            }
            authenticate {
                eap
            }
        }
        server inner {
            authorize {
                update control {
                    &Cleartext-Password := "{{Password}}"
                }
                eap
            }
            authenticate {
                mschap
                eap
            }
        }
        """;

    // A resumed handshake has no ServerKeyExchange. The bytes are its type, its length, and the named curve 29.
    [GeneratedRegex(@"RX ver=0x303 content_type=22 \(handshake/server key exchange\)\n.*\): 0c .. .. .. 03 00 1d ")]
    private static partial Regex FullHandshake();

    [GeneratedRegex(@"code=1 \(Access-Request\)")]
    private static partial Regex Request();

    [GeneratedRegex(@"Server selected cipher suite (\w+)")]
    private static partial Regex Suite();

    private sealed record Side(string Name, ChildProcess Process, IPEndPoint Port);
}

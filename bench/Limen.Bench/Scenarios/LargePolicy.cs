using Limen.Bench.Measuring;

namespace Limen.Bench.Scenarios;

internal sealed class LargePolicy : IScenario
{
    private const int Endpoints = 100_000;
    private const int Rules = 500;

    public string Name => "policy";

    public string Description => $"MAB under {Rules} rules, of which only the last matches, against the default policy";

    public async Task RunAsync(Effort effort, Report report)
    {
        using LimenServer plain = new(), equalities = new(), patterns = new();
        var rates = await Race.RunAsync(
            effort,
            await StartAsync("default policy", plain, null),
            await StartAsync("groups and places", equalities, rule => (rule % 3) switch
            {
                0 => $"Wired_MAB and IdentityGroup:Name equals \"Endpoint Identity Groups:group{rule}\"",
                1 => $"DEVICE:Location equals \"All Locations#site{rule}\" and Radius:NAS-Port-Id startsWith Gigabit",
                _ => $"Radius:NAS-Port-Type equals Ethernet and Radius:NAS-Identifier equals switch{rule}",
            }),
            await StartAsync("no equality at all", patterns, rule => (rule % 3) switch
            {
                0 => $"Radius:NAS-Port-Id startsWith Ten{rule}",
                1 => $"Radius:Calling-Station-ID macStartsWith 0A{rule:X4}",
                _ => $"Radius:NAS-Port-Id matches \"Te.*/{rule}\"",
            }));
        report.Target("70%", $"rules on groups and places keep {rates[1] / rates[0]:P0} of the rate", rates[1] >= 0.7 * rates[0]);
        report.Target(
            "70%", $"rules on prefixes and patterns keep {rates[2] / rates[0]:P0} of the rate", rates[2] >= 0.7 * rates[0]);
    }

    private static async Task<Contender> StartAsync(string name, LimenServer server, Func<int, string>? condition)
    {
        var campus = new Campus(Endpoints);
        await campus.EnrolAsync(server);
        if (condition is not null)
        {
            using var files = new TempDirectory();
            await server.RunAsync("config", "apply", files.Write("policy.yaml", Policy(condition)));
        }

        await server.StartAsync();
        return new(name, server.Process, server.Radius, campus.LogIn);
    }

    private static IEnumerable<string> Policy(Func<int, string> condition) =>
    [
        "endpointGroups:",
        .. Enumerable.Range(0, Rules).Select(rule => $"  - name: group{rule}"),
        "deviceGroups:",
        .. Enumerable.Range(0, Rules).Select(rule => $"  - name: 'Location#All Locations#site{rule}'"),
        "policySets:",
        "  - name: Default",
        "    authentication:",
        "      - {name: Default, source: Internal Endpoints}",
        "    authorization:",
        .. Enumerable.Range(1, Rules - 1)
        .Select(rule => $"      - {{name: rule{rule}, condition: '{condition(rule)}', profiles: DenyAccess}}"),
        "      - {name: last, condition: Network_Access_Authentication_Passed, profiles: PermitAccess}",
        "      - {name: Default, profiles: DenyAccess}",
    ];
}

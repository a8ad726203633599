using System.Collections.Concurrent;
using System.Text;
using Limen.Commands;
using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Core.Profiling;
using Limen.Migration;
using Limen.Storage;
using Limen.Storage.Configuration;
using Microsoft.Extensions.Logging.Abstractions;

namespace Limen.Tests.Migration;

public sealed class MigrateTests : IDisposable
{
    private readonly Installation _limen = new();
    private readonly MockErs _source = new();

    [Fact]
    public async Task Ids_are_kept_and_references_to_namesakes_are_translated()
    {
        await _limen.RunAsync("user", "add", "user1", "--password", "local", "--groups", "Staff");
        var parent = Guid.NewGuid();
        var child = _source.Add("endpointgroup", new { name = "Child", parentId = parent });
        var workstation = _source.Add("endpointgroup", new { name = "Workstation" });
        _source.Add("endpointgroup", new { name = "Parent", parentId = workstation }, parent);
        var printer = _source.Add("profilerprofile", new { name = "Printer" });
        var profile = _source.Add("profilerprofile", new { name = "Laser", parentId = printer });
        _source.Add("profilerprofile", new { name = "Unused" });
        var endpoint = _source.Add("endpoint", new { mac = "02:00:5E:10:00:01", groupId = child, profileId = profile });
        var staff = _source.Add("identitygroup", new { name = "staff" });
        _source.Add("internaluser", new { name = "user1", enabled = false });
        var user = _source.Add("internaluser", new { name = "user2", password = "stand-in", identityGroups = $"{staff}" });
        var floor = _source.Add("networkdevicegroup", new { name = "Site#Site#Floor", othername = "Site" });
        var site = _source.Add("networkdevicegroup", new { name = "Site#Site", ndgtype = "Site" });
        var (plain, masked) = (AddDevice(1, "hush"), AddDevice(2, "***"));

        var summary = await MigrateAsync();

        var config = Config();
        Assert.Equal(
            "Endpoint Identity Groups:Profiled:Workstation:Parent:Child", config.All<EndpointGroup>().Find(child)!.Path(config));
        Assert.Equal((child, profile), config.Find(endpoint) is Endpoint found ? (found.GroupId, found.ProfileId) : default);
        Assert.Equal(config.All<EndpointProfile>().Find("Printer")!.Id, config.All<EndpointProfile>().Find(profile)!.ParentId);
        Assert.Null(config.All<EndpointProfile>().Find("Unused"));
        Assert.True(config.Find(user) is User { AwaitsPassword: true, Password: null });
        Assert.Equal(config.All<User>().Find("user1")!.GroupIds, config.All<User>().Find(user)!.GroupIds);
        Assert.True(config.All<User>().Find("user1")!.Enabled);
        Assert.All([floor, site], id => Assert.IsType<DeviceGroup>(config.Find(id)));
        Assert.Equal("hush", config.All<NetworkDevice>().Find(plain)!.SharedSecret!.Reveal());
        Assert.Null(config.All<NetworkDevice>().Find(masked)!.SharedSecret);
        Assert.Matches("1 user cannot log in.*'user2'", summary);
        Assert.Matches("secret of 1 device was masked.*'switch2'", summary);
        Assert.Contains("left as they are: user group 'Staff', user 'user1'.", summary);
        Assert.Contains("merely saw 1 endpoint ", summary);
        Assert.DoesNotContain("hush", summary);
    }

    [Fact]
    public async Task Throttling_and_dropped_connections_lose_nothing_and_links_lead_to_no_other_server()
    {
        using var other = new MockErs();
        var ids = _source.AddEndpoints(230);
        var troubles = new ConcurrentDictionary<string, Reply>
        {
            ["endpoint?size=100&page=2"] = new(200, "{}", Cut: true),
            ["endpoint?size=100&page=3"] = new(503),
            [$"endpoint/{ids[7]}"] = new(429, Header: "Retry-After: 1"),
            [$"endpoint/{ids[8]}"] = new(200, Cut: true),
            [$"endpoint/{ids[220]}"] = new(502),
        };
        (_source.LinkBase, _source.Interfere) = (other.Url, path => troubles.TryRemove(path, out var reply) ? reply : null);
        await MigrateAsync();
        Assert.Empty(troubles);
        Assert.Equal(ids, Config().All<Endpoint>().Select(endpoint => endpoint.Id));
        Assert.Empty(other.Requests);
    }

    [Theory]
    [InlineData(429, "Retry-After: 7", 7, 20)]
    [InlineData(503, "Retry-After: 999999", 300, 20)]
    [InlineData(503, "Retry-After: Fri, 01 Jan 2100 00:01:00 GMT", 60, 20)]
    [InlineData(504, "Retry-After: 7", 0.25, 7)]
    public async Task Waits_follow_the_server_within_limits(int status, string header, double firstWait, int attempts)
    {
        var time = new HastyTime();
        _source.Interfere = _ => new(status, Header: header);
        using var client = new ErsClient(new(_source.Url), "ers", MockErs.Password, SourceTrust.Any(), time);
        var failure = await Assert.ThrowsAsync<Core.OperatorException>(() => client.GetAsync("sgt"));
        Assert.Contains($"answered {status}, after {attempts} attempts", failure.Message);
        Assert.Equal((firstWait, attempts), (time.Waits[0].TotalSeconds, _source.Requests.Count));
    }

    [Fact]
    public async Task A_server_that_stays_away_ends_the_run_after_a_few_objects()
    {
        using var client = new ErsClient(new(_source.Url), "ers", MockErs.Password, SourceTrust.Any(), new HastyTime());
        await client.GetAsync("sgt?size=1");
        _source.Interfere = _ => new(200, "{}", Cut: true);
        for (var request = 0; request < ErsClient.ParallelRequests; request++)
        {
            await Assert.ThrowsAsync<FetchException>(() => client.GetAsync("sgt"));
        }

        await Assert.ThrowsAsync<Core.OperatorException>(() => client.GetAsync("sgt"));
    }

    [Fact]
    public async Task A_second_run_fetches_only_what_the_first_did_not_store()
    {
        var ids = _source.AddEndpoints(Migrator.BatchSize + 10);
        _source.Interfere = path => path == $"endpoint/{ids[^1]}" ? new(401) : null;
        Assert.Contains("Run the same command to go on", (await TryAsync()).Error);
        _source.Interfere = _ => null;
        _source.Requests.Clear();
        Assert.Matches($"endpoints +10 +{Migrator.BatchSize} +0", await MigrateAsync());
        Assert.Equal(10, _source.Requests.Count(path => path.StartsWith("endpoint/", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task Bad_objects_are_named_and_do_not_stop_the_rest_in_a_dry_run_either()
    {
        var ids = _source.AddEndpoints(9);
        _source.Add("endpoint", new { mac = "bad\u001B[2J" });
        _source.Add("endpoint", new { mac = "02:00:5E:10:00:01", groupId = Guid.NewGuid() });
        _source.Add("sgt", new { name = "Guests", value = 60 });
        var loop = Guid.NewGuid();
        _source.Add("endpointgroup", new { name = "Loop", parentId = loop }, loop);
        _source.Interfere = path => Array.FindIndex(ids, id => path == $"endpoint/{id}") switch
        {
            0 => new(500, """{"ERSResponse":{"messages":[{"title":"Broken row"}]}}"""),
            1 => new(200, "<html>"),
            2 => new(200, new(' ', ErsClient.MaxAnswerBytes + 1)),
            _ => path.StartsWith("internaluser", StringComparison.Ordinal) ? new(403) : null,
        };
        foreach (var dryRun in new[] { true, false })
        {
            var outcome = await TryAsync(dryRun ? ["--dry-run"] : []);
            Assert.Equal((1, !dryRun), (outcome.ExitCode, Directory.Exists(_limen.Data)));
            Assert.Matches("endpoints +6 +0 +5", outcome.Out);
            Assert.All(
                ["01': the server answered 500 (Broken row)", "02': the answer is not", "03': the answer is larger than 4 MB",
                    @"'bad\u001B[2J': mac:", "groupId: there is no endpoint group", "'Loop': parentId", "has 60 at the source",
                    "users: the list broke off"],
                expected => Assert.Contains(expected, outcome.Out));
        }

        Assert.Equal(ids[3..], Config().All<Endpoint>().Select(endpoint => endpoint.Id));
    }

    [Theory]
    [InlineData("""{"SearchResult":{"total":5,"resources":[]}}""", "gave 0 of 5")]
    [InlineData("""{"SearchResult":{"total":5,"resources":[],"nextPage":{"href":"?page=1"}}}""", "do not come to an end")]
    [InlineData("""{"Other":{}}""", "it is not a list")]
    public async Task A_list_that_is_not_whole_is_a_failure(string page, string expected)
    {
        _source.Interfere = path => path.StartsWith("sgt", StringComparison.Ordinal) ? new(200, page) : null;
        var outcome = await TryAsync();
        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains(expected, outcome.Out);
    }

    [Fact]
    public async Task Static_only_leaves_out_what_the_source_merely_saw()
    {
        _source.Add("endpoint", new { mac = "02:00:5E:10:00:01", portalUser = "", staticGroupAssignment = "false" });
        _source.Add("endpoint", new { mac = "02:00:5E:10:00:02", portalUser = "user1" });
        _source.Add("endpoint", new { mac = "02:00:5E:10:00:03", staticProfileAssignment = "true" });
        Assert.Contains("Left out 1 endpoint ", await MigrateAsync("--static-only"));
        Assert.Equal(["02:00:5E:10:00:02", "02:00:5E:10:00:03"], Config().All<Endpoint>().Select(endpoint => endpoint.Name));
    }

    [Fact]
    public async Task The_password_comes_from_the_url_or_the_input_and_is_never_shown_or_tried_twice()
    {
        await _limen.RunAsync("migrate", "--insecure", "--from", _source.Url.Replace("//", $"//ers:{MockErs.Password}@"));
        _limen.Input = $"{MockErs.Password}\n";
        await _limen.RunAsync("migrate", "--insecure", "--from", _source.Url.Replace("//", "//ers@"));
        _source.Requests.Clear();
        foreach (var url in
            new[] { _source.Url.Replace("//", "//ers:1/hush@"), "https://ers:hush@", "http://ers:hush@127.0.0.1:1" })
        {
            Assert.DoesNotContain("hush", await _limen.RefusedAsync("migrate", "--insecure", "--from", url));
        }

        Assert.Single(_source.Requests);
    }

    [Fact]
    public async Task An_unknown_certificate_or_a_redirect_gets_no_password_and_creates_nothing()
    {
        using var other = new MockErs();
        Assert.Contains("--ca FILE",
            await _limen.RefusedAsync("migrate", "--from", _source.Url, "--user", "ers", "--password", "x"));
        Assert.Empty(_source.Requests);
        _source.Interfere = _ => new(302, Header: $"Location: {other.Url}/ers/config/sgt");
        Assert.Contains("redirect (302), which is not followed", (await TryAsync()).Error);
        Assert.Empty(other.Requests);
        Assert.False(Directory.Exists(_limen.Data));
    }

    [Fact]
    public void A_damaged_answer_is_either_refused_or_readable()
    {
        var random = new Random(3);
        var sample = Encoding.UTF8.GetBytes("""{"A":{"id":"\ud83d\ude00","ie":[1,{"title":"é"}],"messages":[{"title":"x"}]}}""");
        for (var round = 0; round < 5000; round++)
        {
            var body = sample.ToArray();
            body[random.Next(body.Length)] = random.Next(2) == 0 ? sample[random.Next(body.Length)] : (byte)random.Next(256);
            Assert.Null(Record.Exception(() => ErsAnswer.Unwrap(body)?.ToJsonString() + ErsAnswer.Title(body)));
        }
    }

    [Theory]
    [InlineData(true, "\rCopying                  [######                  ] 1 of 4"
        + "\rCopying                  [########################] 4 of 4")]
    [InlineData(false, "Copying: 4 of 4\n")]
    public void Progress_is_a_bar_only_on_a_terminal(bool isTerminal, string expected)
    {
        using var output = new StringWriter { NewLine = "\n" };
        using var progress = new ProgressDisplay(output, isTerminal, new HastyTime());
        progress.Show("Copying", 1, 4);
        progress.Show("Copying", 4, 4);
        Assert.Equal(expected, output.ToString());
    }

    public void Dispose()
    {
        _source.Dispose();
        _limen.Dispose();
    }

    private Guid AddDevice(int number, string secret) => _source.Add("networkdevice", new
    {
        name = $"switch{number}",
        authenticationSettings = new { radiusSharedSecret = secret },
        NetworkDeviceIPList = new[] { new { ipaddress = $"192.0.2.{number}", mask = 32 } },
    });

    private Task<Outcome> TryAsync(params string[] flags)
    {
        _limen.Variables[MigrateCommand.PasswordVariable] = MockErs.Password;
        return _limen.TryAsync(
            ["migrate", "--from", _source.Url, "--user", "ers",
                "--ca", _limen.Write("ca.pem", MockErs.CertificatePem), .. flags]);
    }

    private async Task<string> MigrateAsync(params string[] flags)
    {
        var outcome = await TryAsync(flags);
        Assert.True(outcome.ExitCode == 0, outcome.Out + outcome.Error);
        return outcome.Out;
    }

    private ConfigSnapshot Config()
    {
        using var store = ConfigStore.Open(DataDirectory.Open(_limen.Data), null, TimeProvider.System, NullLogger.Instance);
        return store.Current;
    }

    /// <summary>A clock that stands still, and lets every wait pass at once.</summary>
    private sealed class HastyTime : TimeProvider
    {
        public List<TimeSpan> Waits { get; } = [];

        public override DateTimeOffset GetUtcNow() => new(2100, 1, 1, 0, 0, 0, TimeSpan.Zero);

        public override long GetTimestamp() => 0;

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            Waits.Add(dueTime);
            return base.CreateTimer(callback, state, TimeSpan.Zero, period);
        }
    }
}

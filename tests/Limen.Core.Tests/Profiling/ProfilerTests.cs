using Limen.Core.Audit;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Profiling;
using Microsoft.Extensions.Time.Testing;

namespace Limen.Core.Tests.Profiling;

public class ProfilerTests
{
    private const int MaxSeen = 40;

    private static readonly EndpointProfile Printer =
        Profile("Printer", ClueNames.DhcpVendorClass, "print") with { Class = "Printer" };

    private static readonly EndpointProfile Laser = Profile("Laser", ClueNames.HostName, "laser") with { ParentId = Printer.Id };

    private static readonly EndpointProfile Windows =
        Profile("Windows", ClueNames.UserAgent, "Windows") with { Class = "Computer" };

    private static readonly EndpointProfile Linux =
        Profile("Linux", ClueNames.DhcpRequestList, "1,28") with { Class = "Computer", Generic = true, MinimumCertainty = 5 };

    private static readonly NamedValue Prints = new(ClueNames.DhcpVendorClass, "printer");
    private static readonly NamedValue Browses = new(ClueNames.UserAgent, "Windows");

    private readonly FakeTimeProvider _time = new(new(2026, 1, 5, 9, 0, 0, TimeSpan.Zero));
    private readonly Store _store = new();
    private readonly Profiler _profiler;
    private int _parsed;

    public ProfilerTests()
    {
        _profiler = new(_store, _store, new() { MaxSeen = MaxSeen }, _time);
        _store.Published = _profiler.Notice;
    }

    private Endpoint First => Find(1)!;

    [Fact]
    public async Task Clues_merge_and_keep_their_source_and_time()
    {
        var start = _time.GetUtcNow().UtcDateTime;
        await SeeAsync(Probe.Dhcp, Prints, new(ClueNames.HostName, "old"));
        _time.Advance(TimeSpan.FromHours(1));
        await SeeAsync(Probe.Sensor, Prints, new(ClueNames.HostName, "laser1"));

        Assert.Equal(
            [
                new(Prints.Name, Prints.Value, Probe.Dhcp, start),
                new(ClueNames.HostName, "laser1", Probe.Sensor, start.AddHours(1)),
            ],
            First.Findings!.Clues);
        Assert.Equal((Laser.Id, true, null), (First.ProfileId, First.Seen, First.Findings.Spoofing));
    }

    [Fact]
    public async Task Clues_are_bounded_and_printable()
    {
        var value = $"a\n{new string('b', 999)}";
        await SeeAsync(Probe.Sensor, [.. Enumerable.Range(0, 99).Select(i => new NamedValue($"{i}", value))]);

        Assert.Equal(Clue.MaxPerEndpoint, First.Findings!.Clues.Count);
        Assert.All(First.Findings.Clues, clue => Assert.Equal($"a {new string('b', Clue.MaxValueLength - 2)}", clue.Value));
    }

    [Fact]
    public async Task A_repeat_is_not_even_parsed()
    {
        await SeeAsync(Probe.Sensor, Prints);
        await SeeAsync(Probe.Sensor, Prints);
        Assert.Equal(1, _parsed);
    }

    [Fact]
    public async Task A_port_type_is_stored_only_once_there_is_more_to_know()
    {
        NamedValue wired = new(ClueNames.PortType, "Ethernet");
        await SeeAsync(Probe.Radius, wired);
        Assert.Null(Find(1));

        await SeeAsync(Probe.Sensor, Prints);
        await SeeAsync(Probe.Radius, wired);
        Assert.Equal([wired.Name, Prints.Name], First.Findings!.Clues.Select(clue => clue.Name));
    }

    [Fact]
    public async Task A_static_profile_wins_until_it_is_lifted()
    {
        await ChangeAsync(edit => edit.Put(new Endpoint { Mac = new(1), ProfileId = Windows.Id, StaticProfile = true }));
        await SeeAsync(Probe.Sensor, Prints);
        Assert.Equal(Windows.Id, First.ProfileId);

        await ChangeAsync(edit => edit.Put(First with { StaticProfile = false }));
        await SeeAsync(Probe.Sensor, Prints);
        Assert.Equal(Printer.Id, First.ProfileId);
    }

    [Fact]
    public async Task A_printer_that_speaks_like_Windows_is_suspect_until_cleared_and_is_then_learnt_anew()
    {
        await SeeAsync(Probe.Sensor, Prints);
        await SeeAsync(Probe.Dhcp, Browses);
        Assert.Equal(new("Printer", "Windows", _time.GetUtcNow().UtcDateTime), First.Findings!.Spoofing);

        for (var round = 0; round < 2; round++)
        {
            await ChangeAsync(edit => edit.Put(ProfilingRules.Clear(First, edit.Config)));
            Assert.Equal((null, EndpointGroup.UnknownId, 0), (First.ProfileId, First.GroupId, First.Findings!.Clues.Count));
            await SeeAsync(Probe.Dhcp, Browses);
            Assert.Equal((Windows.Id, null), (First.ProfileId, First.Findings!.Spoofing));
        }
    }

    [Fact]
    public async Task A_printer_that_first_looked_like_Linux_is_not_suspect()
    {
        await SeeAsync(Probe.Dhcp, new NamedValue(ClueNames.DhcpRequestList, "1,28,2"));
        Assert.Equal(Linux.Id, First.ProfileId);
        await SeeAsync(Probe.Sensor, Prints, new(ClueNames.HostName, "laser1"));
        Assert.Equal((Laser.Id, null), (First.ProfileId, First.Findings!.Spoofing));
    }

    [Fact]
    public async Task A_deleted_endpoint_is_learnt_anew()
    {
        await SeeAsync(Probe.Sensor, Prints);
        await ChangeAsync(edit => edit.Delete(First));
        await SeeAsync(Probe.Sensor, Prints);
        Assert.Equal(Printer.Id, First.ProfileId);
    }

    [Fact]
    public async Task Enrolling_keeps_what_was_learnt()
    {
        await SeeAsync(Probe.Sensor, Prints);
        var seen = First;
        await ChangeAsync(edit => edit.Put(new Endpoint { Mac = seen.Mac }));
        Assert.Equal(seen with { Seen = false }, First);
    }

    [Fact]
    public async Task Editing_a_profile_classifies_anew()
    {
        await SeeAsync(Probe.Sensor, Prints, new(ClueNames.HostName, "jet1"));
        await ChangeAsync(edit => edit.Put(Laser with { Checks = [new(ClueNames.HostName, "contains", ["jet"], 10)] }));
        await _profiler.WorkAsync();
        Assert.Equal(Laser.Id, First.ProfileId);
    }

    [Fact]
    public async Task Age_purges_only_strangers_that_fell_silent()
    {
        await ChangeAsync(edit => edit.Put(new Endpoint { Mac = new(2) }));
        Offer(2, Probe.Sensor, Prints);
        Offer(3, Probe.Sensor, Prints);
        for (var day = 0; day <= 31; day++)
        {
            await SeeAsync(Probe.Sensor, Prints);
            Assert.Equal((true, true, day < 30), (Find(1) is not null, Find(2) is not null, Find(3) is not null));
            _time.Advance(TimeSpan.FromDays(1));
        }
    }

    [Fact]
    public async Task The_cap_purges_the_longest_unseen_and_nobody_who_is_enrolled()
    {
        await ChangeAsync(edit => edit.Put(new Endpoint { Mac = new(1) }));
        for (var mac = 1UL; mac <= 3 * MaxSeen; mac++)
        {
            Offer(mac, Probe.Sensor, Prints);
            await _profiler.WorkAsync();
            Assert.InRange(_store.Current.All<Endpoint>().Count(endpoint => endpoint.Seen), 0, MaxSeen);
            _time.Advance(TimeSpan.FromSeconds(1));
        }

        Assert.Equal((Printer.Id, null, true), (First.ProfileId, Find(2), Find(3 * MaxSeen)!.Seen));
    }

    [Fact]
    public async Task One_that_found_no_room_is_taken_when_it_repeats_itself()
    {
        Enumerable.Range(2, MaxSeen).ToList().ForEach(mac => Offer((ulong)mac, Probe.Sensor, Prints));
        await SeeAsync(Probe.Sensor, Prints);
        Assert.Null(Find(1));
        await SeeAsync(Probe.Sensor, Prints);
        Assert.Equal(Printer.Id, First.ProfileId);
    }

    private static EndpointProfile Profile(string name, string clue, string text) =>
        new() { Id = Guid.NewGuid(), Name = name, Checks = [new(clue, "contains", [text], 10)] };

    private Endpoint? Find(ulong mac) => _store.Current.FindEndpoint(new(mac));

    private Task<IReadOnlyList<Change>> ChangeAsync(Action<ConfigEdit> change) =>
        _store.ChangeAsync(Actor.Profiler, "test", change);

    private void Offer(ulong mac, Probe source, params NamedValue[] clues) =>
        _profiler.Offer(new(mac), source, string.Concat(clues).GetHashCode(), clues, sent =>
        {
            _parsed++;
            return [.. sent];
        });

    [Fact]
    public async Task A_profile_can_be_deleted_unless_an_operator_assigned_it()
    {
        await SeeAsync(Probe.Sensor, Prints, new(ClueNames.HostName, "laser1"));
        var pinned = new ConfigEdit(_store.Current);
        pinned.Put(First with { StaticProfile = true });
        pinned.Delete(Laser);
        Assert.NotEmpty(pinned.Validate());

        await _store.ChangeAsync(new("admin", "test"), "delete", edit => edit.Delete(Laser));
        Assert.Equal(Printer.Id, First.ProfileId);
    }

    private Task SeeAsync(Probe source, params NamedValue[] clues)
    {
        Offer(1, source, clues);
        return _profiler.WorkAsync();
    }

    private sealed class Store : IConfigStore, IMacVendors
    {
        public ConfigSnapshot Current { get; private set; } = ConfigSnapshot.Of(
            [.. BuiltIns.All.Where(entity => entity is not (EndpointProfile or LogicalProfile)), Printer, Laser, Windows, Linux]);

        public Action<IReadOnlyList<Change>>? Published { get; set; }

        public string? Find(MacAddress mac) => null;

        public Task<IReadOnlyList<Change>> ChangeAsync(Actor actor, string action, Action<ConfigEdit> change)
        {
            var edit = new ConfigEdit(Current);
            change(edit);
            Assert.Empty(edit.Validate());
            Current = edit.Config;
            Published?.Invoke(edit.Changes);
            return Task.FromResult(edit.Changes);
        }
    }
}

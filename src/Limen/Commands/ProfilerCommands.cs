using System.CommandLine;
using Limen.Core;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Profiling;
using Limen.Profiling;
using Limen.Text;

namespace Limen.Commands;

internal static class ProfilerCommands
{
    public static Command Create() => new("profiler", "What kind of device each endpoint is, and why")
    {
        new Verb("stats", "Count the endpoints, their profiles and their clues", [], Stats),
        About("explain", "Show an endpoint's clues, and what each gave to its profile", Explain),
        About("clear", "Drop an endpoint's clues and any suspicion, so that it is learnt anew", ClearAsync),
    };

    private static Verb About(string name, string help, Func<Call, MacAddress, Task> run)
    {
        var mac = Inputs.Word("MAC", "The endpoint's MAC address, in any common spelling");
        return new(name, help, [mac], call => run(call, Call.Parse("MAC", call.Get(mac), Values.Mac)));
    }

    private static Task Stats(Call call)
    {
        var (config, output) = (call.ReadConfig(), call.Terminal.Out);
        var endpoints = config.All<Endpoint>();
        var profiles = endpoints.Select(endpoint => endpoint.ProfileId).OfType<Guid>().CountBy(id => id).ToList();
        var probes = endpoints.SelectMany(endpoint => endpoint.Findings?.Clues ?? []).CountBy(clue => clue.Source).ToDictionary();
        var (seen, profiled) = (endpoints.Count(endpoint => endpoint.Seen), profiles.Sum(profile => profile.Value));
        Counts("Endpoints",
        [
            ("Enrolled", endpoints.Count - seen),
            ("Seen, not enrolled", seen),
            ("Profiled", profiled),
            ("Not profiled", endpoints.Count - profiled),
            ("Possibly spoofed", endpoints.Count(endpoint => endpoint.Findings?.Spoofing is not null)),
        ]);
        Counts("Endpoints by profile", profiles.Select(profile => (config.Find(profile.Key)!.Name, Count: profile.Value))
            .OrderByDescending(row => row.Count).ThenBy(row => row.Name, StringComparer.OrdinalIgnoreCase));
        Counts("Clues by probe", Enum.GetValues<Probe>().Select(probe => (Name(probe), probes.GetValueOrDefault(probe))));
        return Task.CompletedTask;

        void Counts(string title, IEnumerable<(string Name, int Count)> rows) =>
            Table(output, title, rows.Select(row => new[] { row.Name, $"{row.Count}" }));
    }

    private static Task Explain(Call call, MacAddress mac)
    {
        var (config, output) = (call.ReadConfig(), call.Terminal.Out);
        var endpoint = Find(config, mac);
        var profile = endpoint.ProfileId is { } id ? config.All<EndpointProfile>().Find(id) : null;
        var clues = Classifier.CluesOf(endpoint, new MacVendors(call.OpenData())).ToList();
        var result = Classifier.Of(config).Classify(clues);
        var lineage = profile is null ? "none" : string.Join(" > ", profile.Lineage(config).Reverse().Select(each => each.Name));
        output.WriteLine($"{mac} is {(endpoint.Seen ? "seen, not enrolled" : "enrolled")}.");
        output.WriteLine(Printable.Escape($"Profile: {lineage}") + (
            endpoint.StaticProfile ? ". The assignment is static, so the clues do not decide."
            : result?.Profile.Id != profile?.Id ? ", which is not what its clues give now."
            : result is null ? ". No profile's checks reach their minimum certainty."
            : $", with certainty {result.Certainty}."));
        if (endpoint.Findings?.Spoofing is var (was, speaksLike, at))
        {
            output.WriteLine(Printable.Escape($"Possibly spoofed: it was {was}, and at {at:u} it spoke like {speaksLike}."));
        }

        var stored = (endpoint.Findings?.Clues ?? []).ToDictionary(clue => clue.Name);
        Table(output, "Clues", clues.Select(clue => stored.GetValueOrDefault(clue.Name) is { } known
            ? [clue.Name, Name(known.Source), $"{known.Since:u}", clue.Value]
            : new[] { clue.Name, "address", "", clue.Value }));
        if (result is not null && !endpoint.StaticProfile)
        {
            Table(output, "Certainty", result.Contributions.Select(
                part => new[] { $"{part.Certainty:+0;-0}", part.Profile, part.Clue, part.Value }));
        }

        return Task.CompletedTask;
    }

    private static async Task ClearAsync(Call call, MacAddress mac)
    {
        await call.ChangeAsync(edit => edit.Put(ProfilingRules.Clear(Find(edit.Config, mac), edit.Config)));
        call.Terminal.Out.WriteLine($"Cleared what the profiler had learnt of {mac}.");
    }

    private static Endpoint Find(ConfigSnapshot config, MacAddress mac) =>
        config.FindEndpoint(mac) ?? throw new OperatorException($"There is no endpoint {mac}, enrolled or seen.");

    private static string Name(Probe probe) => probe.ToString().ToLowerInvariant();

    private static void Table(TextWriter output, string title, IEnumerable<string[]> cells)
    {
        var rows = cells.Select(row => Array.ConvertAll(row, Printable.Escape)).DefaultIfEmpty(["none"]).ToList();
        var widths = rows[0].Select((_, column) => rows.Max(row => row[column].Length)).ToArray();
        output.WriteLine(title);
        foreach (var row in rows)
        {
            output.WriteLine(string.Concat(row.Zip(widths, (cell, width) => $"  {cell.PadRight(width)}")).TrimEnd());
        }
    }
}

using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Web.Ers.Lists;
using Limen.Web.Ers.Resources;
using Microsoft.AspNetCore.WebUtilities;

namespace Limen.Web.Tests.Ers;

public sealed class ListTests : ErsTest
{
    private const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;

    private static readonly string[] Operators =
        ["EQ", "NEQ", "GT", "LT", "STARTSW", "NSTARTSW", "ENDSW", "NENDSW", "CONTAINS", "NCONTAINS"];

    [Fact]
    public async Task PagesCountFromOneOrInTheLegacyDialectFromZero()
    {
        await ChangeAsync(edit => Enumerable.Range(1, 45).ToList().ForEach(n => edit.Put(new Endpoint { Mac = new((ulong)n) })));
        var first = (await GetAsync("endpoint")).Json;
        Assert.Equal((45, 20), ((int)first["total"]!, first["resources"]!.AsArray().Count));
        Assert.EndsWith("/ers/config/endpoint?size=20&page=2", (string?)first["nextPage"]!["href"]);
        Assert.Null(first["previousPage"]);

        var last = await GetAsync("endpoint?Page=3&filter=mac.STARTSW.00%3A");
        Assert.EndsWith("endpoint?filter=mac.STARTSW.00%3A&size=20&page=2", (string?)last.Json["previousPage"]!["href"]);
        Assert.Null(last.Json["nextPage"]);
        Assert.Equal(last.Names, (await GetAsync("endpoint?page=2", Vendor("endpoint"))).Names);
        Assert.Equal(last.Names.Reverse(), (await GetAsync("endpoint?sortbydsc=mac&size=5", Xml)).Names);
        Assert.Equal(
            """{"SearchResult":{"total":0,"resources":[]}}""", (await GetAsync("endpoint?filter=mac.CONTAINS.%25")).Text);
    }

    [Fact]
    public async Task NumbersCompareAsNumbersAndOldNamesAreKnown()
    {
        Assert.Equal(["Quarantined_Systems", "BYOD"], (await GetAsync("sgt?filter=value.gt.14&sortdsc=value")).Names);
        Assert.Empty((await GetAsync("sgt?filter=name.EQ.ANY")).Names);
        Assert.Equal(["Blocked List"], (await GetAsync("endpointgroup?filter=name.EQ.Blacklist")).Names);
        await CreateAsync("endpointgroup", """{"EndPointGroup":{"name":"Blacklist"}}""");
        Assert.Equal(["Blacklist"], (await GetAsync("endpointgroup?filter=name.EQ.Blacklist")).Names);
    }

    [Fact]
    public async Task FiltersOnUsersAgreeWithANaiveModel()
    {
        var random = new Random(3);
        string Word() => new(random.GetItems<char>("abAB%_.'\"é", random.Next(1, 4)));
        string[] groups = ["a", "b", "ab"];
        await ChangeAsync(edit =>
        {
            foreach (var name in Enumerable.Range(0, 900).Select(_ => Word()).Distinct(StringComparer.OrdinalIgnoreCase))
            {
                var ids = groups.Where(_ => random.Next(3) == 0).Select(group => edit.Ensure<UserGroup>(group).Id);
                edit.Put(new User
                {
                    Name = name,
                    Password = new("p"),
                    Description = random.Next(4) == 0 ? null : Word(),
                    GroupIds = [.. ids]
                });
            }
        });

        for (var round = 0; round < 300; round++)
        {
            var config = Server.Config.Current;
            var filters = Enumerable.Range(0, random.Next(4)).Select(_ =>
            {
                var key = random.GetItems(["name", "description", "identityGroup"], 1)[0];
                var value =
                    random.Next(12) == 0 ? "" : key == "identityGroup" ? groups[random.Next(3)].ToUpperInvariant() : Word();
                return (Key: key, Op: Operators[random.Next(2) * random.Next(10)], Value: value);
            }).ToList();
            string[] Values(User user, string key) => key switch
            {
                "name" => [user.Name],
                "description" => [user.Description ?? ""],
                _ => [.. user.GroupIds.Select(id => config.Find(id)!.Name).DefaultIfEmpty("")],
            };
            var (any, descending, sortKey) =
                (random.Next(2) == 0, random.Next(2) == 0, random.Next(3) == 0 ? "description" : "name");
            var expected = config.All<User>()
                .Where(user => filters.Count(
                    f => Holds(Values(user, f.Key), f.Op, f.Value)) >= (any ? Math.Min(1, filters.Count) : filters.Count))
                .OrderBy(user => Values(user, sortKey)[0], StringComparer.OrdinalIgnoreCase).Select(user => user.Name);
            var query = string.Concat(filters.Select(f => $"filter={f.Key}.{f.Op}.{Uri.EscapeDataString(f.Value)}&"))
                + $"filterType={(any ? "OR" : "and")}&{(descending ? "sortdsc" : "sortasc")}={sortKey}";
            Assert.Equal(descending ? expected.Reverse() : expected, await WalkAsync($"internaluser?{query}"));

            // A cached scan must not outlive a change.
            if (round % 10 == 0)
            {
                await ChangeAsync(edit => edit.Put(config.All<User>()[random.Next(200)] with { Description = Word() }));
            }
        }
    }

    [Fact]
    public async Task PartsOfMacsMatchInAnySpelling()
    {
        var random = new Random(4);
        var macs = Enumerable.Range(0, 300).Select(_ => MacAddress.Parse($"02{new string(random.GetItems<char>("0A5", 10))}"))
            .Distinct().ToList();
        await ChangeAsync(edit => macs.ForEach(mac => edit.Put(new Endpoint { Mac = mac })));
        var names = macs.Select(mac => mac.ToString()).Order(StringComparer.Ordinal).ToList();
        for (var round = 0; round < 200; round++)
        {
            var (op, name, length) =
                (Operators[round % 10], names[random.Next(names.Count)], random.Next(3) == 0 ? 17 : random.Next(3, 17));
            var part = name.Substring(op.EndsWith("ENDSW", AnyCase) ? 17 - length : op.EndsWith("CONTAINS", AnyCase)
                ? random.Next(18 - length) : 0, length);
            var spelling = random.Next(3);
            var sent = part.Replace(":", new[] { ":", "-", "" }[spelling]).ToLowerInvariant();
            var expected = names.Where(mac => spelling == 2 ? Holds([mac.Replace(":", "")], op, sent) : Holds([mac], op, part));
            Assert.Equal(expected, await WalkAsync($"endpoint?filter=mac.{op}.{sent}"));
        }

        var dotted = string.Join('.', names[7].Replace(":", "").Chunk(4).Select(digits => new string(digits)));
        Assert.Equal([names[7]], await WalkAsync($"endpoint?filter=name.EQ.{dotted}"));
    }

    [Fact]
    public void AScanIsKeptUntilWhatItReadChanges()
    {
        var endpoints = Enumerable.Range(1, 1000).Select(n => new Endpoint { Id = Guid.NewGuid(), Mac = new((ulong)n) }).ToList();
        var (finder, config) = (new Finder(), ConfigSnapshot.Of([.. BuiltIns.All, .. endpoints]));
        var query = ListQuery.Parse(new Microsoft.AspNetCore.Http.QueryCollection(QueryHelpers.ParseQuery("filter=mac.ENDSW.1")),
            Catalog.Endpoints, config, 1);
        var first = finder.Find(Catalog.Endpoints, query, config);
        Assert.Same(first, finder.Find(Catalog.Endpoints, query, config.With(new User { Id = Guid.NewGuid(), Name = "user1" })));
        Assert.Equal(first.Count - 1, finder.Find(Catalog.Endpoints, query, config.Without(endpoints[0])).Count);
    }

    private static bool Holds(string[] values, string op, string wanted) =>
        op[0] == 'N' ? !Holds(values, op[1..], wanted) : values.Any(value => op switch
    {
        "EQ" => value.Equals(wanted, AnyCase),
        "GT" => string.Compare(value, wanted, AnyCase) > 0,
        "LT" => string.Compare(value, wanted, AnyCase) < 0,
        "STARTSW" => value.StartsWith(wanted, AnyCase),
        "ENDSW" => value.EndsWith(wanted, AnyCase),
        _ => value.Contains(wanted, AnyCase),
    });

    private async Task<List<string>> WalkAsync(string path)
    {
        List<string> names = [];
        for (var next = $"{path}&size=100"; ;)
        {
            var page = (await GetAsync(next)).Expect(200);
            names.AddRange(page.Names);
            if ((string?)page.Json["nextPage"]?["href"] is not { } href)
            {
                Assert.Equal(names.Count, (int)page.Json["total"]!);
                return names;
            }

            next = href.Split("/ers/config/")[1];
        }
    }
}

using System.Net;
using System.Text;
using Limen.Access;
using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Core.Policy;
using Limen.Web.Ers;
using Limen.Web.Ers.Lists;
using Limen.Web.Ers.Model;
using Limen.Web.Ers.Resources;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Endpoint = Limen.Core.Identities.Endpoint;

namespace Limen.Fuzz.Targets;

/// <summary>An input such as <c>endpoint?filter=mac.EQ.02</c> is an ERS list's query. Any other is a condition's text.</summary>
internal sealed class FiltersTarget : ITarget
{
    /// <summary>Characters of two UTF-16 units each, more than an error message quotes.</summary>
    private static readonly string Astral = string.Concat(Enumerable.Repeat("\U0001F5A8", 1000));

    private readonly ConfigSnapshot _config;

    public FiltersTarget()
    {
        var edit = new ConfigEdit(ConfigSnapshot.Of(BuiltIns.All, RadiusVocabulary.Instance), DateTime.UnixEpoch);
        foreach (var (i, name) in "a ab B b_1 user1 User10 z é".Split(' ').Index())
        {
            var (mac, network) = (new MacAddress(0x0200_5E00_0000UL + (1UL << (6 * i))), IPNetwork.Parse($"10.{i}.0.0/16"));
            var group = edit.Ensure<UserGroup>($"g{i % 2}");
            edit.Put(new User { Name = name, Password = new("Right-pass-1"), GroupIds = [group.Id] });
            edit.Put(new Endpoint { Mac = mac, GroupId = edit.Ensure<EndpointGroup>(name).Id });
            edit.Put(new NetworkDevice { Name = name, Networks = [network], SharedSecret = new("a-secret") });
        }

        _config = edit.Config;
    }

    public IEnumerable<byte[]> Seeds => Catalog.All
        .Select(resource => $"{resource.Path}?{string.Join('&', resource.FilterKeys.Select(key => $"filter={key.Name}.NEQ.1"))}")
        .Concat(
        [
            "endpoint?filter=mac.STARTSW.02:00&filter=mac.CONTAINS.0:5&filter=mac.GT.0200.5e00&page=2&size=5",
            $"endpoint?filter=mac.LT.02-00-5E-00-10-00&filter=groupId.EQ.{EndpointGroup.UnknownId}&filtertype=or",
            "internaluser?filter=name.ENDSW.1&filter=identityGroup.EQ.g1&filter=name.NSTARTSW.b&sortdsc=name",
            "networkdevice?filter=ipaddress.EQ.10.1.0.0&filter=location.EQ.All Locations&sortasc=description",
            $"endpoint?sortasc={Astral}",
            Astral,
            "Wired_MAB and (DEVICE:Location equals \"All Locations\" or not Radius:NAS-Port-Type equals Ethernet)",
            "time(days Mon,Tue hours 08:00-17:59 exceptDates 2026-12-24..2026-12-26)",
            "Radius:User-Name matches \"^a(b|\"\")+$\" or Radius:User-Name contains attribute(Radius:Calling-Station-ID)",
            "Radius:NAS-IP-Address ipEquals 192.0.2.0/24 and Radius:NAS-Port greaterThan 5",
            "Radius:Calling-Station-ID macEquals 02:00:5E:10:00:01 or IdentityGroup:Name equals g1",
        ]).Select(Utf8);

    public void Run(byte[] input)
    {
        var text = Encoding.UTF8.GetString(input);
        if (text.Split('?', 2) is [var path, var query] && Catalog.Find(path) is { } resource)
        {
            CheckList(resource, query);
        }
        else
        {
            CheckCondition(text);
        }
    }

    private static bool IsWholeText(string text) => Encoding.UTF8.GetString(Utf8(text)) == text;

    private void CheckList(Resource resource, string text)
    {
        ListQuery query;
        try
        {
            query = ListQuery.Parse(new QueryCollection(QueryHelpers.ParseQuery(text)), resource, _config, firstPage: 1);
        }
        catch (ErsException refusal) when (refusal.Error == ErsError.Query)
        {
            Require(refusal.Titles.All(IsWholeText));
            return;
        }

        Require(query is { Page: >= 1, Size: >= 1 and <= ListQuery.MaxSize, Filters.Length: <= ListQuery.MaxFilters });

        // The indexes find exactly what a test of every object finds.
        var scanned = resource.Listed(_config).Where(entity => query.AnyFilter
            ? query.Filters.Any(filter => filter.Matches(entity, _config))
            : query.Filters.All(filter => filter.Matches(entity, _config)));
        var found = new Finder().Find(resource, query, _config);
        Require(found.Select(entity => entity.Id).Order().SequenceEqual(scanned.Select(entity => entity.Id).Order()));
    }

    private void CheckCondition(string text)
    {
        Condition condition;
        try
        {
            condition = ConditionText.Parse(text, _config);
        }
        catch (ConditionTextException mistake)
        {
            Require(mistake.Position >= 1 && mistake.Position <= text.Length + 1);
            Require(IsWholeText(mistake.Message));
            return;
        }

        // Whatever may be stored is shown as text that means the same.
        var edit = new ConfigEdit(_config, DateTime.UnixEpoch);
        edit.Put(new LibraryCondition { Name = "fuzzed", Condition = condition });
        Require(edit.Validate().Count > 0 || ConditionText.Parse(ConditionText.Format(condition, _config), _config) == condition);
    }
}

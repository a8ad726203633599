using System.Text;
using System.Text.Json.Nodes;
using Limen.Web.Ers.Model;
using Limen.Web.Ers.Resources;

namespace Limen.Web.Tests.Ers;

public sealed class BodyPropertyTests : ErsTest
{
    private static readonly string[] Pieces = ["a", "<", "&", "\"", "'", "]]>", " ", "é", "😀", "\\", "&amp;", "%", "{"];

    private static readonly string[] Oddities =
    [
        "null", "\"\"", "\" \"", "[]", "{}", "[null]", "[[]]", "[{}]", "[\"\"]", "true", "-1", "1e99", "99999999999",
        "\"*******\"", "\"#\"", "\",\"",
        "\"\\u0000\"", "\"\\uffff\"", "{\"\":\"x\"}", "{\"a b\":{\"c\":[1,null,{\"key\":2}]},\"n\":null}",
        "{\"customAttributes\":7}",
        $"\"{Unknown}\"", $"\"{Guid.Empty}\"",
    ];

    [Fact]
    public async Task TextSurvivesTheWayThroughJsonAndXml()
    {
        var random = new Random(5);
        string Text() => $"x{string.Concat(random.GetItems(Pieces, random.Next(8)))}x";
        for (var round = 0; round < 40; round++)
        {
            var (resource, sent) = round % 2 == 0
                ? ("internaluser", new JsonObject
                {
                    ["name"] = Text(),
                    ["password"] = Text(),
                    ["firstName"] = Text(),
                    ["customAttributes"] =
                        new JsonObject { [Text()] = Text() },
                })
                : ("networkdevice", new JsonObject
                {
                    ["name"] = "switch1",
                    ["NetworkDeviceIPList"] = new JsonArray(new JsonObject { ["ipaddress"] = "192.0.2.1", ["mask"] = 32 }),
                    ["trustsecsettings"] =
                        new JsonObject { [Text()] = new JsonObject { [Text()] = new JsonArray(Text(), Text()) } },
                });
            sent["description"] = $" {Text()}\r\n\t{Text()}";
            var id = await CreateAsync(resource, new JsonObject { [Catalog.Find(resource)!.JsonRoot] = sent }.ToJsonString());
            var xml = (await GetAsync($"{resource}/{id}", Xml)).Text;
            (await SendAsync("DELETE", $"{resource}/{id}")).Expect(204);

            id = await CreateAsync(resource, xml.Replace("*******", "other"), Xml);
            var back = (await GetAsync($"{resource}/{id}")).Json;
            Assert.All(sent.Where(field => field.Key != "password"),
                field => Assert.Equal(field.Value!.ToJsonString(), back[field.Key]!.ToJsonString()));
            (await SendAsync("DELETE", $"{resource}/{id}")).Expect(204);
        }
    }

    [Fact]
    public async Task NoValueInAnyFieldIsAFaultOfTheServer()
    {
        foreach (var resource in Catalog.All.Where(resource => resource.IsEditable))
        {
            var path =
                $"{resource.Path}/{await CreateAsync(resource.Path, $$"""{"{{resource.JsonRoot}}":{{resource.Example}}}""")}";

            // Each password that an administrator may have costs a slow hash.
            var bodies = Oddities.SelectMany(value => Placements(resource.Shape, value))
                .Where(body => resource.Path != "adminuser" || !body.Contains("\"password\""));
            foreach (var body in bodies)
            {
                var reply = await SendAsync("PATCH", path, $$"""{"{{resource.JsonRoot}}":{{body}}}""");
                Assert.True(
                    reply.Status is 200 or 400, $"{resource.Path} {body}: {reply.Text} {string.Concat(Server.Log.Lines)}");
                if (reply.Text.Contains("newValue"))
                {
                    Assert.Equal(resource.Path, (await GetAsync(path, Xml)).Expect(200).Xml.Name.LocalName);
                }
            }
        }
    }

    [Fact]
    public async Task NoMutatedBodyIsAFaultOfTheServer()
    {
        var random = new Random(6);
        foreach (var resource in Catalog.All.Where(resource => resource.IsEditable && resource.Path != "adminuser"))
        {
            var path =
                $"{resource.Path}/{await CreateAsync(resource.Path, $$"""{"{{resource.JsonRoot}}":{{resource.Example}}}""")}";
            foreach (var type in new[] { Json, Xml, Vendor(resource.Path, ns: resource.Namespace) })
            {
                var sample = Encoding.UTF8.GetBytes((await GetAsync(path, type)).Text);
                for (var round = 0; round < 40; round++)
                {
                    var (at, from) = (random.Next(sample.Length), random.Next(sample.Length - 30));
                    byte[] inserted = round % 2 == 0 ? [(byte)random.Next(256)] : sample[from..(from + random.Next(30))];
                    var body = new ByteArrayContent([.. sample[..at], .. inserted, .. sample.Skip(at + random.Next(3))]);
                    var reply = await SendContentAsync("PUT", path, body, type);
                    Assert.True(reply.Status is 200 or 400, $"{reply.Text} {string.Concat(Server.Log.Lines)}");
                }
            }
        }
    }

    /// <summary>The JSON of a field that has the value, in each place where one can go.</summary>
    private static IEnumerable<string> Placements(ErsField field, string value) =>
    [
        value,
        .. field.Fields.Where(child => !child.ReadOnly)
            .SelectMany(child => Placements(child, value), (child, inner) => $"{{\"{child.Name}\":{inner}}}"),
        .. field.Item is null ? [] : Placements(field.Item, value).Select(item => $"[{item}]"),
    ];
}

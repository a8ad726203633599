using Limen.Core.Identities;
using Limen.Web.Ers.Bulk;
using Limen.Web.Ers.Resources;

namespace Limen.Web.Tests.Ers;

public sealed class BulkTests : ErsTest
{
    [Theory]
    [InlineData(Xml, "bulk/submit")]
    [InlineData("application/vnd.com.cisco.ise.identity.endpointbulkrequest.1.0+xml", "bulk")]
    public async Task EachItemSucceedsOrFailsAlone(string type, string path)
    {
        const string Body = """
            <ns4:endpointBulkRequest operationType="create" xmlns:ns4="identity.ers.ise.cisco.com"><ns4:resourcesList>
              <ns4:endpoint description="first"><mac>02005e100001</mac></ns4:endpoint>
              <ns4:endpoint description="again">
                <customAttributes><entry><key>Owner</key><value>x</value></entry></customAttributes>
                <mac>02005e100001</mac>
              </ns4:endpoint>
              <ns4:endpoint><mac/><mac/></ns4:endpoint>
              <resource description="last"><mac>02005e100002</mac></resource>
            </ns4:resourcesList></ns4:endpointBulkRequest>
            """;
        var id = (await SendAsync("PUT", $"endpoint/{path}", Body, type)).Expect(202).Id;
        var status = (await GetAsync($"endpoint/bulk/{id}", type)).Expect(200).Xml;
        Assert.Equal(("COMPLETED", 2), ((string?)status.Attribute("executionStatus"), (int?)status.Attribute("failCount")));
        Assert.Equal(
            ["first SUCCESS", "again FAIL", " FAIL", "last SUCCESS"],
            status.Descendants("resourceStatus")
                .Select(row => $"{row.Attribute("description")!.Value} {row.Attribute("status")!.Value}"));
        Assert.Equal((2, 0), (Server.Config.Current.All<Endpoint>().Count, Server.Config.Current.All<CustomField>().Count));

        (await GetAsync($"sgt/bulk/{id}")).Expect(404);
        Server.Time.Advance(TimeSpan.FromHours(2));
        (await GetAsync($"endpoint/bulk/{id}")).Expect(200);
        Server.Time.Advance(TimeSpan.FromSeconds(1));
        (await GetAsync($"endpoint/bulk/{id}")).Expect(404);
    }

    [Fact]
    public async Task JsonCreatesUpdatesAndDeletes()
    {
        Task<Reply> SubmitAsync(string operation, string list, IEnumerable<string> items) => SendAsync(
            "PUT", "endpoint/bulk/submit",
                $$$"""
            {"EndpointBulkRequest":{"operationType":"{{{operation}}}","{{{list}}}":[{{{string.Join(',', items)}}}]}}
            """);
        async Task<string> CountsAsync(Task<Reply> submitted)
        {
            var status = (await GetAsync($"endpoint/bulk/{(await submitted).Expect(202).Id}")).Json;
            return $"{status["successCount"]}/{status["resourcesCount"]}";
        }

        var macs = Enumerable.Range(0, 501).Select(n => $$"""{"mac":"02005e10{{n:x4}}"}""").ToList();
        (await SubmitAsync("create", "resourcesList", macs)).Expect(400, "1 to 500");
        (await SubmitAsync("merge", "resourcesList", macs)).Expect(400, "operationType");
        Assert.Equal("500/500", await CountsAsync(SubmitAsync("create", "resourcesList", macs[1..])));

        var ids = Server.Config.Current.All<Endpoint>().Select(endpoint => $"\"{endpoint.Id}\"").ToList();
        string[] updates =
            [$$"""{"id":{{ids[0]}},"description":"x"}""", """{"mac":"02005e100002","description":"x"}""", macs[0], "7"];
        Assert.Equal("2/4", await CountsAsync(SubmitAsync("update", "resourcesList", updates)));
        Assert.Equal(2, (await GetAsync("endpoint?filter=description.EQ.x")).Names.Length);

        Assert.Equal("499/500", await CountsAsync(SubmitAsync("delete", "idList", [.. ids[1..], ids[1]])));
        var last = $"<bulkRequest operationType='delete'><idList><id>{ids[0].Trim('"')}</id></idList></bulkRequest>";
        Assert.Equal("1/1", await CountsAsync(SendAsync("PUT", "endpoint/bulk", last, Xml)));
        Assert.Empty(Server.Config.Current.All<Endpoint>());
    }

    [Fact]
    public void TheOldestStatusMakesRoom()
    {
        var history = new BulkHistory(Server.Time);
        var ids = Enumerable.Range(0, BulkHistory.MaxStatuses + 1)
            .Select(_ => history.Add(new(Catalog.Endpoints, default, default, []))).ToList();
        Assert.Null(history.Find(ids[0]));
        Assert.NotNull(history.Find(ids[1]));
    }
}

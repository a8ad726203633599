namespace Limen.EndToEnd.Tests;

public sealed class EndpointOpenApiTests(ErsLab lab) : IClassFixture<ErsLab>
{
    private const string Endpoints = "/api/v1/endpoint";
    private const string Attributes = "/api/v1/endpoint-custom-attribute";

    [Fact]
    public async Task An_endpoint_is_the_same_object_in_both_apis()
    {
        await lab.SendAsync("POST", Attributes, 201, "{'attributeName':'Floor','attributeType':'Int'}");
        var refusal = await lab.SendAsync("POST", Endpoints, 400, "{'mac':'020000000001','customAttributes':{'Floor':'top'}}");
        Assert.Equal(400, (int)refusal["code"]!);
        Assert.Contains("customAttributes.Floor: it must be a whole number", (string)refusal["message"]!);

        var made = await lab.SendAsync(
            "POST", Endpoints, 201, "{'mac':'020000000001','vendor':'Acme','customAttributes':{'Floor':3}}");
        var ers = $"/ers/config/endpoint/{made["id"]}";
        await lab.SendAsync("PUT", ers, 200, "{'ERSEndPoint':{'description':'Lobby'}}");
        await lab.SendAsync("POST", $"{Attributes}/rename", 200, "{'currentName':'Floor','newName':'Level'}");
        var read = await lab.SendAsync("PUT", $"{Endpoints}/02-00-00-00-00-01", 200, "{'serialNumber':'S1'}");
        Assert.Equal(
            ("Lobby", "Acme", "S1", "3"),
            ((string?)read["description"], (string?)read["vendor"], (string?)read["serialNumber"],
                (string?)read["customAttributes"]!["Level"]));

        Assert.Contains("02:00:00:00:00:01", (string)(await lab.SendAsync("DELETE", $"{Attributes}/Level", 400))["message"]!);
        await lab.SendAsync("DELETE", $"{Endpoints}/{made["id"]}", 200);
        await lab.SendAsync("GET", ers, 404);
        await lab.SendAsync("DELETE", $"{Attributes}/Level", 200);
        await lab.SendAsync("GET", $"{Attributes}/Level", 404);
    }

    [Fact]
    public async Task Each_item_of_a_bulk_request_fares_alone_and_lists_page_and_sort()
    {
        var id = (await lab.SendAsync(
            "POST", $"{Endpoints}/bulk", 200, "[{'mac':'040000000001'},{'mac':'x'},{'mac':'040000000002'},7]"))["id"];
        var task = await lab.SendAsync("GET", $"/api/v1/task/{id}", 200);
        Assert.Equal([1, 3], task["detailStatus"]!.AsArray().Select(failure => (int)failure!["index"]!));

        const string Page = $"{Endpoints}?filter=mac.STARTSW.04&size=1&sort=desc&sortBy=mac&page=";
        Assert.Equal(
            "04:00:00:00:00:01", (string?)Assert.Single((await lab.SendAsync("GET", $"{Page}2", 200)).AsArray())!["mac"]);
        Assert.Empty((await lab.SendAsync("GET", $"{Page}3", 200)).AsArray());

        await lab.SendAsync("PUT", $"{Endpoints}/bulk", 200, "[{'mac':'040000000002','deviceType':'Camera'}]");
        Assert.Contains("Camera", (await lab.SendAsync("GET", $"{Endpoints}/deviceType/summary", 200)).ToJsonString());
        await lab.SendAsync("DELETE", $"{Endpoints}/bulk", 200, "['04:00:00:00:00:01','04:00:00:00:00:02']");
        Assert.Empty((await lab.SendAsync("GET", $"{Page}1", 200)).AsArray());
    }
}

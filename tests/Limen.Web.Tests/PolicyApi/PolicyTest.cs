using System.Text.Json.Nodes;
using Limen.Web.Tests.Ers;

namespace Limen.Web.Tests.PolicyApi;

/// <summary>A client for the policy calls. In the JSON of these tests, ' stands for ".</summary>
public abstract class PolicyTest : ErsTest
{
    protected const string Root = "/api/v1/policy/network-access/";

    protected static string Test(string value, string dictionary = "Radius", string attribute = "User-Name") =>
        $"{{'conditionType':'ConditionAttributes','dictionaryName':'{dictionary}','attributeName':'{attribute}',"
        + $"'operator':'equals','attributeValue':'{value}'}}";

    protected static JsonNode Parse(string json) => JsonNode.Parse(json.Replace('\'', '"'))!;

    protected static string[] Column(JsonNode list, string field) =>
        [.. list.AsArray().Select(row => $"{(row!["rule"] ?? row)[field]}")];

    protected Task<Reply> CallAsync(string method, string path, string? body = null) =>
        SendAsync(method, Root + path, body?.Replace('\'', '"'));

    /// <summary>What is in the envelope of a success.</summary>
    protected async Task<JsonNode> OkAsync(string method, string path, string? body = null) =>
        JsonNode.Parse((await CallAsync(method, path, body)).Expect(method == "POST" ? 201 : 200).Text)!["response"]!;

    protected async Task RefusedAsync(string method, string path, string? body, params string[] words)
    {
        var error = JsonNode.Parse((await CallAsync(method, path, body)).Expect(400).Text)!;
        Assert.Equal("400", (string?)error["code"]);
        Assert.All(words, word => Assert.Contains(word, (string?)error["message"]));
    }

    protected async Task<string> NewSetAsync(string name, string more = "") => "policy-set/" + (await OkAsync(
        "POST",
        "policy-set",
        $"{{'name':'{name}','serviceName':'Default Network Access','condition':{Test(name)}{more}}}"))["id"];

    protected async Task<Reply> ErsAsync(string method, string path, int status, string? body = null) =>
        (await SendAsync(method, path, body?.Replace('\'', '"'))).Expect(status);
}

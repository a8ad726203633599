using System.Text;
using Limen.Core;
using Limen.Core.Audit;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Microsoft.Extensions.DependencyInjection;

namespace Limen.Web.Tests.Ers;

public sealed class RefusalTests : ErsTest
{
    private const string Validation = "Application resource validation exception";
    private const string Crud = "CRUD operation exception";
    private const string Query = "Query string validation exception";

    [Fact]
    public async Task EachRefusalHasItsStatusAndCodeAndChangesNothing()
    {
        const string Device = "{'NetworkDevice':{'name':'switch1','NetworkDeviceIPList':[{'ipaddress':'192.0.2.1'}]}}";
        var group = await CreateAsync("endpointgroup", """{"EndPointGroup":{"name":"Printers"}}""");
        await CreateAsync("endpoint", $$$"""{"ERSEndPoint":{"mac":"02005e100001","groupId":"{{{group}}}"}}""");
        await CreateAsync("networkdevice", Device.Replace('\'', '"'));
        var before = Server.Config.Current;
        (string Call, string? Body, int Status, string Code, string Title)[] cases =
        [
            ("POST endpointgroup", "{'EndPointGroup':{}}", 400, Validation,
                "Validation Error - Mandatory fields missing: [name]"),
            ("POST internaluser", "{'InternalUser':{'name':'user1'}}", 400, Validation, "Mandatory fields missing: [password]"),
            ("POST adminuser", "{'AdminUser':{'name':'a','adminGroups':'ERS Admin'}}", 400, Validation, "missing: [password]"),
            ("POST internaluser", $"{{'InternalUser':{{'name':'u','password':'p','identityGroups':'{group}'}}}}", 400, Validation,
                "identityGroups: "),
            ("POST endpoint", "{'ERSEndPoint':{'mac':'printer'}}", 400, Validation, "mac: it must be twelve hex digits"),
            ("POST endpoint", "{'Endpoints':{}}", 400, Validation, "ERSEndPoint"),
            ("POST endpoint", "{'ERSEndPoint':{'mac':'1','mac':'2'}}", 400, Validation, "'mac' appears twice"),
            ("POST endpoint", @"{'ERSEndPoint':{'description':'\ud800'}}", 400, Validation, "surrogate"),
            ("POST endpoint", @"{'ERSEndPoint':{'\udc00':1}}", 400, Validation, "surrogate"),
            ("POST endpoint", new string('[', 33), 400, Validation, "more than 32 deep"),
            ("POST endpoint", $"[{string.Concat(Enumerable.Repeat("0,", 200_000))}0]", 400, Validation, "parts"),
            ("POST endpoint", "", 400, Validation, "not valid JSON"),
            ("POST endpoint", "{'ERSEndPoint':{'mac':'02-00-5E-10-00-01'}}", 500, Crud,
                "Unable to create the endpoint. 02:00:5E:10:00:01 already exists."),
            ("POST networkdevice", Device, 400, Crud, "Device Name Already Exist"),
            ("POST networkdevice", Device.Replace("switch1", "switch2"), 400, Validation, "NetworkDeviceIPList: "),
            ("POST endpointgroup", "{'EndPointGroup':{'name':'PRINTERS'}}", 400, Crud, "PRINTERS already exists"),
            ($"DELETE endpointgroup/{group}", null, 400, Crud, "endpoint '02:00:5E:10:00:01'"),
            ($"DELETE endpointgroup/{Unknown}", null, 400, Crud, "built in"),
            ($"GET endpoint/{group}", null, 404, "Resource not found exception", group),
            ("GET portal", null, 404, "Unsupported resource exception", "internaluser"),
            ("GET endpoint/a/b/c", null, 404, "Unsupported resource exception", "no such call"),
            ("POST profilerprofile", "{}", 405, "Unsupported method exception", "not supported for that resource"),
            ("DELETE endpoint/versioninfo", null, 405, "Unsupported method exception", "not supported for that resource"),
            ("GET endpoint?filter=colour.EQ.red", null, 400, Query, "mac, groupId"),
            ("GET endpoint?filter=mac.LIKE.02", null, 400, Query, "NCONTAINS"),
            ($"GET endpoint?filter=mac.EQ.{new string('0', 1025)}", null, 400, Query, "at most 1024"),
            ($"GET endpoint?{string.Concat(Enumerable.Repeat("filter=mac.EQ.0&", 101))}", null, 400, Query, "at most 100"),
            ("GET sgt?filter=value.GT.many", null, 400, Query, "whole number"),
            ("GET endpoint?filtertype=xor", null, 400, Query, "filtertype"),
            ("GET endpoint?sortasc=groupId", null, 400, Query, "name, description"),
            ("GET endpoint?sortasc=name&sortdsc=name", null, 400, Query, "either"),
            ("GET endpoint?size=101", null, 400, Query, "1 to 100"),
            ("GET endpoint?page=0", null, 400, Query, "page"),
            ("GET endpoint?page=2147483647", null, 400, "Page not exists exception", "The page 2147483647 does not exist."),
        ];
        foreach (var (call, body, status, code, title) in cases)
        {
            var reply = await SendAsync(call.Split(' ')[0], call.Split(' ')[1], body?.Replace('\'', '"'));
            Assert.Equal((call, code), (call, reply.Expect(status, title).Code));
        }

        Assert.Same(before, Server.Config.Current);
    }

    [Fact]
    public async Task TheLegacyDialectUsesSymbolsAndHoldsToTheSchema()
    {
        const string Schema = "ERS_SCHEMA_VALIDATION_EXCEPTION";
        const string Misordered = "<endpoint><mac>02005e100001</mac><groupId/></endpoint>";
        (string Call, string? Body, int Status, string Code, string Title)[] cases =
        [
            ("POST endpoint", Misordered, 400, Schema,
                "groupId is out of order in endpoint. The order is: link, customAttributes, groupId"),
            ("POST endpoint", "<endpoint><colour/></endpoint>", 400, Schema, "colour is unknown"),
            ("POST endpoint", "<endpoint><mac/><mac/></endpoint>", 400, Schema, "mac appears twice"),
            ("POST endpoint", "<internaluser/>", 400, Schema, "must be endpoint"),
            ("POST endpoint", "<!DOCTYPE e [<!ENTITY a 'b'>]><endpoint>&a;</endpoint>", 400, Schema, "DTD"),
            ("POST endpoint", "<endpoint description='&#xD800;'/>", 400, Schema, "line 1"),
            ("POST endpoint", "<?xml version='1.0' encoding='none'?><endpoint/>", 400, Schema, "encoding"),
            ("POST endpoint", string.Concat(Enumerable.Repeat("<a>", 33)), 400, Schema, "more than 32 deep"),
            ("POST endpoint", "<endpoint/>", 400, "ERS_APPLICATION_RESOURCE_VALIDATION_EXCEPTION", "[mac]"),
            ("POST endpoint", "<endpoint><mac>02005e100001</mac></endpoint>", 500, "ERS_CRUD_OPERATION_EXCEPTION",
                "already exists"),
            ("GET endpoint?size=0", null, 400, "ERS_QUERY_VALIDATION_EXCEPTION", "size"),
            ("DELETE endpoint", null, 405, "ERS_UNSUPPORTED_METHOD_EXCEPTION", "Method"),
            ("GET portal", null, 404, "ERS_UNSUPPORTED_RESOURCE_EXCEPTION", "no such resource"),
        ];
        await CreateAsync("endpoint", Misordered, Xml);
        foreach (var (call, body, status, code, title) in cases)
        {
            var reply = await SendAsync(call.Split(' ')[0], call.Split(' ')[1], body, Vendor("endpoint"));
            Assert.Equal(code, reply.Expect(status, title).Code);
            Assert.Equal("application/vnd.com.cisco.ise.ersresponse.1.0+xml", reply.Header("Content-Type"));
        }
    }

    [Fact]
    public async Task BodiesThatAreTooLargeOrNotUtf8AreRefused()
    {
        var large = new byte[(10 << 20) + 1];
        (await SendContentAsync("POST", "endpoint", new ByteArrayContent(large))).Expect(413, "10 MB");
        (await SendContentAsync("POST", "endpoint", new ByteArrayContent(large), Xml, ("Transfer-Encoding", "chunked")))
            .Expect(413);
        foreach (var (type, body) in new[] { (Json, """{"ERSEndPoint":{"description":"é"}}"""),
            (Xml, "<endpoint description='é'/>") })
        {
            (await SendContentAsync("POST", "endpoint", new ByteArrayContent(Encoding.Latin1.GetBytes(body)), type))
                .Expect(400, "The body is not");
        }
    }

    [Fact]
    public async Task FaultsOfTheServerAreToldApart()
    {
        var store = new FailingStore(() => Server.Config.Current);
        await RestartAsync(services => services.AddSingleton<IConfigStore>(store));
        var (path, type) = ($"endpointgroup/{Unknown}", Vendor("endpointgroup"));

        store.Failure = new StorageUnavailableException("The disk is full.");
        (await SendAsync("DELETE", path)).Expect(503, "disk is full");
        store.Failure = new InvalidOperationException("A detail for the log");
        Assert.Equal("ERS_INTERNAL_EXCEPTION", (await SendAsync("DELETE", path, type: type)).Expect(500, "log says why").Code);
        Assert.Contains("A detail for the log", Assert.Single(Server.Log.Lines));

        await ChangeAsync(edit => edit.Put(edit.Config.All<EndpointGroup>().Find("Unknown")! with { Extras = new("{") }));
        Assert.Equal("ERS_CONVERSION_EXCEPTION", (await GetAsync(path, type)).Expect(500).Code);
    }

    private sealed class FailingStore(Func<ConfigSnapshot> current) : IConfigStore
    {
        public Exception Failure { get; set; } = null!;

        public ConfigSnapshot Current => current();

        public Task<IReadOnlyList<Change>> ChangeAsync(Actor actor, string action, Action<ConfigEdit> change) => throw Failure;
    }
}

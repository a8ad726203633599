using System.Xml.Linq;
using Limen.Core.Attempts;
using Limen.Core.Sessions;
using static Limen.Web.Tests.Support.Records;

namespace Limen.Web.Tests.Monitoring;

public class StatusTests : ServerTest
{
    private const string Auth = $"AuthStatus/MACAddress/{Mac}";

    private const string Form = $"""
        <acctRequest><duration> 900 </duration><valueList><value>02-00-5e-10-00-01</value><value>{OtherMac}</value></valueList>
        <searchCriteria>MACAddress</searchCriteria></acctRequest>
        """;

    [Theory, MemberData(nameof(Prefixes))]
    public async Task AuthStatus_gives_the_full_set_the_basic_set_or_named_elements(string prefix)
    {
        var api = Api(prefix);
        (await api.CallAsync($"{Auth}/0/0/All", "AuthStatus"))
            .Is($"""<authStatusOutputList><authStatusList key="{Mac}"/></authStatusOutputList>""");
        Server.Record(Login(Printer));
        var basic = api.IsModern
            ? "passed failed user_name nas_ip_address nas_port_type calling_station_id identity_group network_device_name "
                + "acs_server authentication_method authentication_protocol acs_timestamp execution_steps response "
                + "audit_session_id nas_port_id selected_azn_profiles service_type message_code"
            : "passed failed user_name nas_ip_address calling_station_id nas_port identity_group network_device_name acs_server "
                + "eap_authentication network_device_groups access_service acs_timestamp authentication_method execution_steps "
                + "audit_session_id nas_port_id nac_policy_compliance selected_azn_profiles service_type message_code "
                + "destination_ip_address";
        var rest = api.IsModern
            ? "id acsview_timestamp identity_store response_time location device_type other_attr_string"
            : "nas_port_type id acsview_timestamp acs_session_id service_selection_policy authorization_policy identity_store "
                + "response use_case cisco_av_pair acs_username radius_username selected_identity_store "
                + "authentication_identity_store identity_policy_matched_rule response_time other_attributes";
        Assert.Equal(("authStatusOutputList", $"{basic} {rest}"), await Outline("all"));
        Assert.Equal(("restAuthStatusOutputList", basic), await Outline("0"));
        (await api.CallAsync($"{Auth}/60/1/acs_timestamp+no_such%2Buser_name", "AuthStatus", "PUT")).Is($"""
            <restAuthStatusOutputList><authStatusList key="{Mac}"><authStatusElements><user_name>{Mac}</user_name>
            <acs_timestamp>2026-03-01T09:15:02.359Z</acs_timestamp></authStatusElements>
            </authStatusList></restAuthStatusOutputList>
            """);
        foreach (var arguments in new[] { "day/1/All", "60/many/All", "-1/1/All", "60/1/no_such" })
        {
            await api.FailAsync(400, $"{Auth}/{arguments}");
        }

        async Task<(string, string)> Outline(string attributes)
        {
            var root = (await api.CallAsync($"{Auth}/60/1/{attributes}", "AuthStatus")).Root;
            return (root.Name.LocalName, string.Join(' ', root.Descendants("authStatusElements").Elements().Select(e => e.Name)));
        }
    }

    [Theory, MemberData(nameof(Prefixes))]
    public async Task AuthStatus_is_newest_first_within_its_bounds(string prefix)
    {
        Server.Record([.. Enumerable.Repeat(Refusal(Printer), 510)]);
        Wait(100);
        Server.Record(Login(Printer), Refusal(Printer, Step.CoaUnanswered, Outcome.CoaFailed));
        Assert.Equal(["5417", "5200"], await Codes("99/0"));
        Assert.Equal(["5417"], await Codes("0/0"));
        Assert.Equal(["5417", "5200", "5400"], await Codes("0/3"));
        Assert.Equal(200, (await Codes("101/0")).Length);
        Assert.Equal(500, (await Codes("99999999999999999999/501")).Length);
        Wait(864_001);
        Assert.Empty(await Codes("999999/0"));

        async Task<string[]> Codes(string bounds) =>
            (await Api(prefix).CallAsync($"{Auth}/{bounds}/0", "AuthStatus")).All("message_code");
    }

    [Fact]
    public async Task A_bare_reject_has_the_elements_that_clients_index()
    {
        Server.Record(Refusal(new() { Nas = new() { Source = Printer.Nas.Source }, Mac = Printer.Mac }, reason: null));
        var answer = await Api().CallAsync($"{Auth}/0/0/All", "AuthStatus");
        Assert.All(
            ["user_name", "identity_group", "network_device_name", "authentication_method", "nas_port_id"],
            name => Assert.Contains($"<{name}/>", answer.Text));
        Assert.Equal("5400 Authentication failed", answer["failure_reason"]);
    }

    [Theory, MemberData(nameof(Prefixes))]
    public async Task AcctStatus_has_one_row_for_each_session(string prefix)
    {
        var api = Api(prefix);
        Server.Record(
            Login(Printer), Accounting(Printer, AccountingStatus.Start) with { Counters = default }, Accounting(Printer));
        var row = $"""
            <acctStatusList macAddress="{Mac}"><acctStatusElements><calling_station_id>{Mac}</calling_station_id>
            <audit_session_id>{AuditId}</audit_session_id><paks_in>120</paks_in><paks_out>98</paks_out>
            <bytes_in>5000000000</bytes_in><bytes_out>95020</bytes_out><session_time>610</session_time>
            {(api.IsModern ? "" : $"<username>{Mac}</username>")}<server>nac1</server></acctStatusElements></acctStatusList>
            """;
        var none = $"""<acctStatusList macAddress="{OtherMac}"/>""";
        foreach (var call in new[] { "AcctStatus", "AcctStatusTT" })
        {
            await Expect($"{call}/MACAddress/02005e100001/0", row);
            await Expect($"{call}/MACAddress/{Mac}/604800", row, "PUT");
            await Expect($"{call}/MACAddress/{OtherMac}/60", none);
            await Expect(call, row + none, "PUT", Form);
            await api.FailAsync(400, $"{call}/MACAddress/{Mac}/hour");
        }

        Wait(901);
        Assert.Empty((await api.CallAsync($"AcctStatus/MACAddress/{Mac}/0", "AcctStatus")).All("server"));
        await Expect($"AcctStatus/MACAddress/{Mac}/1000", row);

        async Task Expect(string path, string lists, string method = "GET", string? body = null) =>
            (await api.CallAsync(path, "AcctStatus", method, body)).Is($"<acctStatusOutputList>{lists}</acctStatusOutputList>");
    }

    [Fact]
    public async Task A_counter_beyond_the_schemas_range_stops_at_its_end()
    {
        Server.Record(Accounting(Printer) with { Counters = new(ulong.MaxValue, 0, 0, 0) });
        Assert.Equal($"{long.MaxValue}", (await Api().CallAsync($"AcctStatus/MACAddress/{Mac}/0", "AcctStatus"))["bytes_in"]);
    }

    [Theory, MemberData(nameof(Prefixes))]
    public async Task A_PUT_asks_about_several_endpoints_and_a_bad_one_is_explained(string prefix)
    {
        var api = Api(prefix);
        Server.Record(Refusal(Printer), Login(Printer));
        var answer = await api.CallAsync("AuthStatus/", "AuthStatus", "PUT", Form);
        Assert.Equal(
            [(Mac, 2), (OtherMac, 0)],
            answer.Root.Elements().Select(list => ((string)list.Attribute("key")!, list.Elements().Count())));

        (int Status, string Body, string Cause)[] mistakes =
        [
            (400, "", "well-formed"),
            (400, "<a><value>1</a>", "line 1"),
            (400, """<!DOCTYPE a [<!ENTITY e "x">]><a><value>&e;</value></a>""", "DOCTYPE"),
            (400, "<a/>", "1 to 100"),
            (400, $"<a>{Times("<value>x</value>", 101)}</a>", "1 to 100"),
            (400, Times("<a>", 5000) + Times("</a>", 5000), "deep"),
            (400, Form.Replace("900", "soon"), "duration"),
            (400, Form.Replace(">MACAddress<", ">is not available<"), "searchCriteria"),
            (413, Form + Times(" ", 65536), "bytes"),
        ];
        foreach (var (status, body, cause) in mistakes)
        {
            Assert.Contains(cause, await api.FailAsync(status, "AuthStatus", "PUT", body));
            Assert.Contains(cause, await api.FailAsync(status, "AcctStatus", "PUT", body));
        }

        static string Times(string text, int count) => string.Concat(Enumerable.Repeat(text, count));
    }
}

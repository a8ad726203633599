using Limen.Core.Sessions;
using static Limen.Web.Tests.Support.Records;

namespace Limen.Web.Tests.Monitoring;

public class SessionLookupTests : ServerTest
{
    private const string At = "2026-03-01T09:15:02.359Z";

    private const string LegacyHead = $$"""
        <passed FLAG>true</passed><failed FLAG>false</failed><user_name>{{Mac}}</user_name>
        <nas_ip_address>192.0.2.10</nas_ip_address><calling_station_id>{{Mac}}</calling_station_id><nas_port>50101</nas_port>
        <identity_group>Printers</identity_group><network_device_name>switch1</network_device_name><acs_server>nac1</acs_server>
        <authen_protocol>Lookup</authen_protocol><framed_ip_address>198.51.100.23</framed_ip_address>
        <network_device_groups>Device Type#All Device Types,Location#All Locations#Berlin</network_device_groups>
        <access_service>Default Network Access</access_service><auth_acs_timestamp>{{At}}</auth_acs_timestamp>
        <authentication_method>mab</authentication_method><execution_steps>11001,24211,11002</execution_steps>
        <audit_session_id>{{AuditId}}</audit_session_id><nas_identifier>sw1</nas_identifier><nas_port_id>Gi1/0/1</nas_port_id>
        <nac_policy_compliance>NotApplicable</nac_policy_compliance><auth_id>1772356502359000</auth_id>
        <auth_acsview_timestamp>{{At}}</auth_acsview_timestamp><message_code>5200</message_code>
        <acs_session_id>nac1/7/42</acs_session_id><service_selection_policy>Default</service_selection_policy>
        <authorization_policy>Basic_Authenticated_Access</authorization_policy><identity_store>Internal Endpoints</identity_store>
        <response>{Class=CACS:1; Session-Timeout=3600; }</response><service_type>Call Check</service_type>
        <use_case>Host Lookup</use_case><cisco_av_pair>method=mab</cisco_av_pair><acs_username>{{Mac}}</acs_username>
        <radius_username>02005e100001</radius_username><selected_identity_store>Internal Endpoints</selected_identity_store>
        <authentication_identity_store>Internal Endpoints</authentication_identity_store>
        <identity_policy_matched_rule>MAB</identity_policy_matched_rule><nas_port_type>Ethernet</nas_port_type>
        <selected_azn_profiles>PermitAccess</selected_azn_profiles>
        <other_attributes>Protocol=Radius,NAS-Port=50101,NAS-Identifier=sw1,AcsSessionID=nac1/7/42,
        AuthenticationStatus=AuthenticationPassed,ISEPolicySetName=Default,IdentityPolicyMatchedRule=MAB,
        AuthorizationPolicyMatchedRule=Basic_Authenticated_Access,CPMSessionID={{AuditId}},EndPointMACAddress=02-00-5E-10-00-01,
        TotalAuthenLatency=3,StepLatency=1=1;2=2,RADIUS Username=02005e100001,Device IP Address=192.0.2.11,
        NAS-Port-Type=Ethernet,cisco-av-pair=method=mab</other_attributes>
        <response_time>3</response_time><destination_ip_address>192.0.2.1</destination_ip_address>
        """;

    private const string ModernHead = $$"""
        <passed FLAG>true</passed><failed FLAG>false</failed><user_name>{{Mac}}</user_name>
        <nas_ip_address>192.0.2.10</nas_ip_address><calling_station_id>{{Mac}}</calling_station_id>
        <orig_calling_station_id>02-00-5e-10-00-01</orig_calling_station_id><cpmsession_id>{{AuditId}}</cpmsession_id>
        <destination_ip_address>192.0.2.1</destination_ip_address><device_ip_address>192.0.2.11</device_ip_address>
        <identity_group>Printers</identity_group><network_device_name>switch1</network_device_name><acs_server>nac1</acs_server>
        <authentication_method>mab</authentication_method><authentication_protocol>Lookup</authentication_protocol>
        <framed_ip_address>198.51.100.23</framed_ip_address><auth_acs_timestamp>{{At}}</auth_acs_timestamp>
        <execution_steps>11001,24211,11002</execution_steps><response>{Class=CACS:1; Session-Timeout=3600; }</response>
        <audit_session_id>{{AuditId}}</audit_session_id><nas_port_id>Gi1/0/1</nas_port_id><posture_status/>
        <selected_azn_profiles>PermitAccess</selected_azn_profiles><service_type>Call Check</service_type>
        <message_code>5200</message_code><auth_acsview_timestamp>{{At}}</auth_acsview_timestamp>
        <auth_id>1772356502359000</auth_id><identity_store>Internal Endpoints</identity_store>
        <location>All Locations#Berlin</location><device_type>All Device Types</device_type><response_time>3</response_time>
        <other_attr_string>:!:Protocol=Radius:!:NAS-Port=50101:!:NAS-Identifier=sw1:!:AcsSessionID=nac1/7/42
        :!:AuthenticationStatus=AuthenticationPassed:!:ISEPolicySetName=Default:!:IdentityPolicyMatchedRule=MAB
        :!:AuthorizationPolicyMatchedRule=Basic_Authenticated_Access:!:CPMSessionID={{AuditId}}
        :!:EndPointMACAddress=02-00-5E-10-00-01:!:TotalAuthenLatency=3:!:StepLatency=1=1;2=2:!:RADIUS Username=02005e100001
        :!:Device IP Address=192.0.2.11:!:NAS-Port-Type=Ethernet:!:cisco-av-pair=method=mab</other_attr_string>
        """;

    private const string Tail = $"""
        <acct_id>1772356502359001</acct_id><acct_acs_timestamp>{At}</acct_acs_timestamp>
        <acct_acsview_timestamp>{At}</acct_acsview_timestamp><acct_session_id>0000002C</acct_session_id>
        <acct_status_type>Interim-Update</acct_status_type><acct_session_time>610</acct_session_time>
        <acct_input_octets>5000000000</acct_input_octets><acct_output_octets>95020</acct_output_octets>
        <acct_input_packets>120</acct_input_packets><acct_output_packets>98</acct_output_packets><acct_class>CACS:1</acct_class>
        <acct_authentic>RADIUS</acct_authentic><session_timeout>3600</session_timeout><acct_delay_time>0</acct_delay_time>
        <event_timestamp>1772356502</event_timestamp><started FLAG>true</started><stopped FLAG>false</stopped>
        <endpoint_policy>Unknown</endpoint_policy>
        """;

    private static readonly string[] Lookups =
    [
        $"MACAddress/{Mac}", "MACAddress/0200.5e10.0001", "UserName/02005e100001", "IPAddress/192.0.2.10", "IPAddress/192.0.2.11",
        "EndPointIPAddress/198.51.100.23",
    ];

    [Theory, MemberData(nameof(Prefixes))]
    public async Task Every_lookup_joins_the_login_with_its_accounting(string prefix)
    {
        var api = Api(prefix);
        Server.Record(Login(Printer), Accounting(Printer));
        foreach (var lookup in Lookups)
        {
            (await api.CallAsync($"Session/{lookup}", "Session"))
                .Is($"<sessionParameters>{(api.IsModern ? ModernHead : LegacyHead)}{Tail}</sessionParameters>");
        }
    }

    [Theory, MemberData(nameof(Prefixes))]
    public async Task No_session_is_the_500_that_clients_expect(string prefix)
    {
        (string Path, string Key)[] lookups =
        [
            ("MACAddress/02-00-5e-10-00-01", Mac), ("UserName/user1", "user1"), ("IPAddress/192.0.2.10", "192.0.2.10"),
            ("EndPointIPAddress/2001:db8::1", "2001:db8::1"), ("Active/SessionID/A1/0", "A1"),
        ];
        foreach (var (path, key) in lookups)
        {
            (await Api(prefix).CallAsync($"Session/{path}", "Error", status: 500)).Is($"""
                <mnt-rest-result><http-code>500</http-code><cpm-code>34110</cpm-code>
                <description>No session matches.</description>
                <module-name>MnT</module-name><internal-error-info>Session data is not available for {key}.</internal-error-info>
                <requested-operation>Get By Type</requested-operation><resource-id>N/A</resource-id>
                <resource-name>N/A</resource-name><resource-type>RESTSDStatus</resource-type><status>SERVER_ERROR</status>
                </mnt-rest-result>
                """);
        }

        await Api(prefix).FailAsync(400, "Session/IPAddress/10.1");
        await Api(prefix).FailAsync(400, "Session/EndPointIPAddress/printer");
        await Api(prefix).FailAsync(400, "Session/Active/SessionID/A1/xml");
    }

    [Theory, MemberData(nameof(Prefixes))]
    public async Task An_ended_session_says_Stop_for_five_days(string prefix)
    {
        Server.Record(Login(Printer), Accounting(Printer, AccountingStatus.Stop));
        foreach (var lookup in Lookups)
        {
            var answer = await Api(prefix).CallAsync($"Session/{lookup}", "Session");
            Assert.Equal(
                ("true", "Stop", "true", "Admin Reset"),
                (answer["passed"], answer["acct_status_type"], answer["stopped"], answer["acct_terminate_cause"]));
        }

        await Api(prefix).CallAsync($"Session/Active/SessionID/{AuditId}/0", "Error", status: 500);
        Wait((5 * 86400) + 1);
        await Api(prefix).CallAsync($"Session/MACAddress/{Mac}", "Error", status: 500);
    }

    [Theory, MemberData(nameof(Prefixes))]
    public async Task A_failed_login_is_shown_unless_there_is_a_session(string prefix)
    {
        var connection = Endpoint(2, "user1");
        Server.Record(Refusal(connection));
        var answer = await Api(prefix).CallAsync("Session/UserName/USER1", "Session");
        Assert.Equal(
            ("false", "true", "22040 Wrong password", "5400", "{RadiusPacketType=AccessReject; AuthenticationResult=Failed; }"),
            (answer["passed"], answer["failed"], answer["failure_reason"], answer["message_code"], answer["response"]));

        Server.Record(Accounting(connection), Refusal(connection));
        answer = await Api(prefix).CallAsync("Session/UserName/user1", "Session");
        Assert.Equal(("true", null, "nac1"), (answer["passed"], answer["failure_reason"], answer["acs_server"]));
    }

    [Theory, MemberData(nameof(Prefixes))]
    public async Task A_session_is_found_by_its_audit_id(string prefix)
    {
        Server.Record(Login(Printer), Accounting(Printer));
        (await Api(prefix).CallAsync($"Session/Active/SessionID/{AuditId}/0", "SessionID")).Is($"""
            <activeSessionList noOfActiveSession="1"><activeSession><calling_station_id>{Mac}</calling_station_id>
            <orig_calling_station_id>02-00-5e-10-00-01</orig_calling_station_id><session_state_bit>0</session_state_bit>
            <session_source>0</session_source><acct_session_time>610</acct_session_time>
            <audit_session_id>{AuditId}</audit_session_id><acct_session_id>0000002C</acct_session_id><username>{Mac}</username>
            <radius_username>02005e100001</radius_username><nas_ip_address>192.0.2.10</nas_ip_address>
            <framed_ip_address>198.51.100.23</framed_ip_address><framed_ipv6_address/><nas_port_id>Gi1/0/1</nas_port_id>
            <auth_method>mab</auth_method><auth_protocol>Lookup</auth_protocol><endpoint_policy>Unknown</endpoint_policy>
            <destination_ip_address>192.0.2.1</destination_ip_address><server>nac1</server><paks_in>120</paks_in>
            <paks_out>98</paks_out><bytes_in>5000000000</bytes_in><bytes_out>95020</bytes_out>
            <network_device_name>switch1</network_device_name><device_ip_address>192.0.2.11</device_ip_address>
            <location>All Locations#Berlin</location></activeSession></activeSessionList>
            """);
    }

    [Fact]
    public async Task Names_are_percent_decoded_exactly_once()
    {
        (string Name, string Path)[] users =
        [
            (@"CORP\user1", "CORP%5Cuser1"), ("host/pc1", "host%2Fpc1"), ("host%2Fpc1", "host%252Fpc1"), ("a+b", "a+b"),
            ("c+d", "c%2Bd"), ("a b", "a%20b"), ("usér?1", "us%C3%A9r%3F1?ignored=1"),
        ];
        Server.Record([.. users.Select((user, index) => Login(Endpoint(index, user.Name)))]);
        foreach (var (name, path) in users)
        {
            Assert.Equal(name, (await Api().CallAsync($"Session/UserName/{path}", "Session"))["user_name"]);
        }
    }
}

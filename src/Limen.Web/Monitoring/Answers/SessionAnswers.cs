using Limen.Web.Xml;

namespace Limen.Web.Monitoring.Answers;

/// <summary>The answers about one session. The orders are ISE's, without the elements that Limen never has a value for.</summary>
internal static class SessionAnswers
{
    private const string LegacyHead = """
        passed! failed! user_name nas_ip_address failure_reason calling_station_id nas_port identity_group network_device_name
        acs_server! authen_protocol framed_ip_address network_device_groups access_service auth_acs_timestamp
        authentication_method execution_steps audit_session_id nas_identifier nas_port_id nac_policy_compliance auth_id
        auth_acsview_timestamp message_code acs_session_id service_selection_policy authorization_policy identity_store response
        service_type cts_security_group use_case cisco_av_pair acs_username radius_username selected_identity_store
        authentication_identity_store identity_policy_matched_rule nas_port_type selected_azn_profiles other_attributes
        response_time nad_failure destination_ip_address
        """;

    private const string ModernHead = """
        passed! failed! user_name nas_ip_address failure_reason calling_station_id orig_calling_station_id cpmsession_id
        destination_ip_address device_ip_address identity_group network_device_name acs_server! authentication_method
        authentication_protocol framed_ip_address auth_acs_timestamp execution_steps response audit_session_id nas_port_id
        posture_status! selected_azn_profiles service_type message_code auth_acsview_timestamp auth_id identity_store
        cts_security_group location device_type response_time nas_ipv6_address framed_ipv6_address other_attr_string
        """;

    private const string Tail = """
        acct_id acct_acs_timestamp acct_acsview_timestamp acct_session_id acct_status_type acct_session_time acct_input_octets
        acct_output_octets acct_input_packets acct_output_packets acct_class acct_terminate_cause acct_multi_session_id
        acct_authentic termination_action session_timeout idle_timeout acct_interim_interval acct_delay_time event_timestamp
        acct_tunnel_connection acct_tunnel_packet_lost security_group framed_protocol started stopped nad_acsview_timestamp vlan
        dacl reason endpoint_policy
        """;

    private const string ByIdOrder = """
        calling_station_id! orig_calling_station_id session_state_bit session_source acct_session_time audit_session_id
        acct_session_id username radius_username nas_ip_address nas_ipv6_address framed_ip_address framed_ipv6_address!
        nas_port_id auth_method auth_protocol posture_status endpoint_policy destination_ip_address server! cts_security_group
        paks_in paks_out bytes_in bytes_out network_device_name device_ip_address location
        """;

    public static PerDialect<Row<Report>> Parameters { get; } = new(dialect =>
        new("sessionParameters", ReportFields.Pick($"{(dialect == Dialect.Legacy ? LegacyHead : ModernHead)} {Tail}")));

    public static Listing<Report, Report> ById { get; } = new(
        "activeSessionList",
        report => [report],
        new Row<Report>("activeSession", ReportFields.Pick(ByIdOrder)),
        new("noOfActiveSession", "int", _ => "1"));
}

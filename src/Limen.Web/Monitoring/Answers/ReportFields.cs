using Limen.Web.Xml;
using static Limen.Web.Xml.Fields<Limen.Web.Monitoring.Answers.Report>;

namespace Limen.Web.Monitoring.Answers;

/// <summary>What each element of the long answers holds. The answers pick from these by name, each in its own order.</summary>
internal static class ReportFields
{
    private static readonly Dictionary<string, Field<Report>> ByName =
        OfConnection().Concat(OfLogin()).Concat(OfAccounting()).ToDictionary(field => field.Name);

    /// <summary>The fields with these names. A name that ends in ! is written even when it has no value.</summary>
    public static Field<Report>[] Pick(string names) =>
    [
        .. names.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
            .Select(name => ByName[name.TrimEnd('!')] with { Always = name.EndsWith('!') }),
    ];

    private static Field<Report>[] OfConnection() =>
    [
        .. Texts(r => r.UserName, "user_name", "username", "acs_username"),
        .. Texts(r => r.Server, "acs_server", "server"),
        .. Texts(r => r.Connection.AuditSessionId, "audit_session_id", "cpmsession_id"),
        Text("radius_username", r => r.Connection.RadiusUserName),
        Text("calling_station_id", r => r.Connection.Station),
        Text("orig_calling_station_id", r => r.Connection.CallingStationId),
        Address("nas_ip_address", r => r.Nas.Address),
        Address("nas_ipv6_address", r => SessionRow.IPv6Of(r.Nas)),
        Address("device_ip_address", r => r.Nas.Source),
        Address("destination_ip_address", r => r.Nas.Destination),
        Address("framed_ip_address", r => r.Connection.FramedAddress),
        IPv6Addresses("framed_ipv6_address", r => r.Connection.FramedIPv6Addresses),
        Text("nas_identifier", r => r.Nas.Identifier),
        Text("nas_port", r => $"{r.Connection.NasPort}"),
        Text("nas_port_id", r => r.Connection.NasPortId),
        Text("nas_port_type", r => r.Requested("NAS-Port-Type")),
        Text("service_type", r => r.Requested("Service-Type")),
        Text("cisco_av_pair", r => r.Requested("cisco-av-pair")),
        Text("framed_protocol", r => r.Requested("Framed-Protocol")),
        Text("network_device_name", r => r.Nas.DeviceName),
        Text("network_device_groups", r => string.Join(',', r.Nas.DeviceGroups.Order(StringComparer.Ordinal))),
        Text("location", r => r.Nas.GroupIn("Location")),
        Text("device_type", r => r.Nas.GroupIn("Device Type")),
        Text("other_attributes", OtherAttributes.Legacy),
        Text("other_attr_string", OtherAttributes.Modern),
    ];

    private static Field<Report>[] OfLogin() =>
    [
        Flag("passed", r => r.Passed),
        Flag("failed", r => !r.Passed),
        Text("failure_reason", r => r.FailureReason),
        Flag("nad_failure", r => r.SwitchReport is null ? null : true),
        Time("nad_acsview_timestamp", r => r.SwitchReport?.At),
        Text("message_code", r => $"{(int?)r.Verdict?.Outcome}"),
        Text("execution_steps", r => List(r.Verdict?.Steps.Select(step => $"{(int)step}"))),
        Long("id", r => r.Login?.Id),
        Long("auth_id", r => r.Login?.Id),
        .. Times(r => r.Login?.At, "acs_timestamp", "acsview_timestamp", "auth_acs_timestamp", "auth_acsview_timestamp"),
        Long("response_time", r => r.Login?.ResponseMilliseconds),
        Text("acs_session_id", r => r.AcsSessionId),
        .. Texts(r => r.Verdict?.Method, "authentication_method", "auth_method"),
        .. Texts(r => r.Verdict?.Protocol, "authen_protocol", "eap_authentication", "authentication_protocol", "auth_protocol"),
        Text("use_case", r => r.Verdict?.Method == "mab" ? "Host Lookup" : null),
        Text("access_service", r => r.Verdict?.AllowedProtocols),
        Text("service_selection_policy", r => r.Verdict?.PolicySet),
        Text("identity_policy_matched_rule", r => r.Verdict?.AuthenticationRule),
        Text("authorization_policy", r => r.Verdict?.AuthorizationRule),
        Text("identity_group", r => List(r.Verdict?.IdentityGroups)),
        .. Texts(r => r.Verdict?.IdentityStore, "identity_store", "selected_identity_store", "authentication_identity_store"),
        Text("selected_azn_profiles", r => List(r.Verdict?.AuthorizationProfiles)),
        .. Texts(r => r.Verdict?.SecurityGroup, "cts_security_group", "security_group"),
        Text("response", r => r.Response),
        Text("termination_action", r => r.Replied("Termination-Action")),
        Text("session_timeout", r => r.Replied("Session-Timeout")),
        Text("idle_timeout", r => r.Replied("Idle-Timeout")),
        Text("acct_interim_interval", r => r.Replied("Acct-Interim-Interval")),
        Text("vlan", r => r.Verdict?.Vlan),
        Text("dacl", r => r.Verdict?.Dacl),
        Text("posture_status", r => r.Posture),
        Text("nac_policy_compliance", r => r.Posture ?? "NotApplicable"),
        Text("endpoint_policy", r => r.Profile ?? "Unknown"),
    ];

    private static Field<Report>[] OfAccounting() =>
    [
        Long("acct_id", r => r.Accounting?.Id),
        .. Times(r => r.Accounting?.At, "acct_acs_timestamp", "acct_acsview_timestamp"),
        Text("acct_session_id", r => r.Accounting?.SessionId),
        Text("acct_status_type", r => r.AccountingStatusType),
        Long("acct_session_time", r => r.Accounting is { } accounting ? accounting.SessionTime ?? 0 : null),
        Text("acct_input_octets", r => $"{r.Accounting?.Counters.InputOctets}"),
        Text("acct_output_octets", r => $"{r.Accounting?.Counters.OutputOctets}"),
        Counter("acct_input_packets", r => r.Accounting?.Counters.InputPackets),
        Counter("acct_output_packets", r => r.Accounting?.Counters.OutputPackets),
        Counter("paks_in", r => r.Accounting?.Counters.InputPackets),
        Counter("paks_out", r => r.Accounting?.Counters.OutputPackets),
        Counter("bytes_in", r => r.Accounting?.Counters.InputOctets),
        Counter("bytes_out", r => r.Accounting?.Counters.OutputOctets),
        Text("acct_class", r => r.Accounted("Class")),
        Text("acct_terminate_cause", r => r.Accounted("Acct-Terminate-Cause")),
        Text("acct_multi_session_id", r => r.Accounted("Acct-Multi-Session-Id")),
        Text("acct_authentic", r => r.Accounted("Acct-Authentic")),
        Text("acct_tunnel_connection", r => r.Accounted("Acct-Tunnel-Connection")),
        Text("acct_tunnel_packet_lost", r => r.Accounted("Acct-Tunnel-Packets-Lost")),
        Text("acct_delay_time", r => $"{r.Accounting?.Delay}"),
        Text("event_timestamp", r => $"{r.Accounting?.EventTimestamp}"),
        Flag("started", r => r.Session is { } session ? session is { IsLive: true, Accounting: not null } : null),
        Flag("stopped", r => !r.Session?.IsLive),
        Text("reason", r => r.Session?.End?.Cause.ToString()),

        // ISE does not say what these two mean, and answers 0.
        Int("session_state_bit", _ => 0),
        Int("session_source", _ => 0),
    ];

    private static IEnumerable<Field<Report>> Texts(Func<Report, string?> get, params string[] names) =>
        names.Select(name => Text(name, get));

    private static IEnumerable<Field<Report>> Times(Func<Report, DateTime?> get, params string[] names) =>
        names.Select(name => Time(name, get));

    private static string List(IEnumerable<string>? items) => string.Join(',', items ?? []);
}

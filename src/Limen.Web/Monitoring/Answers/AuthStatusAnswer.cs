using Limen.Web.Xml;
using Answer = Limen.Web.Xml.Shape<System.Collections.Generic.List<
    Limen.Web.Monitoring.Answers.History<Limen.Web.Monitoring.Answers.Report>>>;

namespace Limen.Web.Monitoring.Answers;

/// <summary>The answers to AuthStatus: the full set of elements, the basic set, or those that the client names.</summary>
internal static class AuthStatusAnswer
{
    private const string LegacyBasic = """
        passed! failed! user_name nas_ip_address failure_reason calling_station_id nas_port identity_group network_device_name
        acs_server eap_authentication framed_ip_address network_device_groups access_service acs_timestamp authentication_method
        execution_steps audit_session_id nas_port_id nac_policy_compliance selected_azn_profiles service_type message_code
        destination_ip_address
        """;

    private const string LegacyRest = """
        nas_port_type id acsview_timestamp acs_session_id service_selection_policy authorization_policy identity_store response
        use_case cisco_av_pair acs_username radius_username selected_identity_store authentication_identity_store
        identity_policy_matched_rule response_time other_attributes
        """;

    private const string ModernBasic = """
        passed! failed! user_name! nas_ip_address nas_port_type failure_reason calling_station_id identity_group!
        network_device_name! acs_server authentication_method! authentication_protocol framed_ip_address acs_timestamp
        execution_steps response audit_session_id nas_port_id! posture_status selected_azn_profiles service_type message_code
        nas_ipv6_address framed_ipv6_address
        """;

    private const string ModernRest =
        "id acsview_timestamp identity_store response_time location device_type cts_security_group other_attr_string";

    private static readonly PerDialect<Field<Report>[]> BasicSet =
        new(dialect => ReportFields.Pick(dialect == Dialect.Legacy ? LegacyBasic : ModernBasic));

    private static readonly PerDialect<Field<Report>[]> FullSet =
        new(dialect => [.. BasicSet[dialect], .. ReportFields.Pick(dialect == Dialect.Legacy ? LegacyRest : ModernRest)]);

    private static readonly PerDialect<Answer> Basic = new(dialect => Partial(BasicSet[dialect]));

    public static PerDialect<Answer> Full { get; } = new(dialect => Make("authStatusOutputList", FullSet[dialect]));

    /// <summary>The shape that every answer short of the full one fits.</summary>
    public static Answer AnyPartial(Dialect dialect) => Partial(FullSet[dialect]);

    public static Answer Choose(Dialect dialect, string attributes) =>
        attributes.Equals("All", StringComparison.OrdinalIgnoreCase) ? Full[dialect]
        : attributes == "0" ? Basic[dialect]
        : Named(dialect, attributes);

    // ISE's releases differ in their elements, so a name that we lack is only an error when it leaves nothing to answer.
    private static Answer Named(Dialect dialect, string attributes)
    {
        var names = attributes.Split('+', ' ');
        var fields = Array.FindAll(FullSet[dialect], field => names.Contains(field.Name, StringComparer.OrdinalIgnoreCase));
        return fields.Length > 0 ? Partial(fields) : throw new CallFailedException(
            $"The attributes must be All, 0, or names joined by +, such as user_name+acs_timestamp; '{attributes}' names none.");
    }

    private static Listing<List<History<Report>>, History<Report>> Partial(Field<Report>[] fields) =>
        Make("restAuthStatusOutputList", [.. fields.Select(field => field with { Always = false })]);

    private static Listing<List<History<Report>>, History<Report>> Make(string root, Field<Report>[] fields) => new(
        root,
        histories => histories,
        new Listing<History<Report>, Report>(
            "authStatusList",
            history => history.Rows,
            new Row<Report>("authStatusElements", fields),
            new("key", "string", history => history.Station)));
}

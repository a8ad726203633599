using System.Net;
using Limen.Web.Monitoring.Requests;
using Limen.Web.Xml;
using Microsoft.AspNetCore.WebUtilities;
using static Limen.Web.Xml.Fields<Limen.Web.Monitoring.Answers.RestResult>;

namespace Limen.Web.Monitoring.Answers;

/// <summary>The answer to a delete, and every error.</summary>
internal sealed record RestResult(int HttpCode, int CpmCode, string Description, string Info)
{
    private const int NoSessionCode = 34110;
    private const int DeletedCode = 52092;

    /// <summary>Our own number, for all errors that clients must not take for "no session".</summary>
    private const int FailureCode = 90000;

    private static readonly Field<RestResult>[] Elements =
    [
        Int("http-code", r => r.HttpCode) with { Always = true },
        Int("cpm-code", r => r.CpmCode) with { Always = true },
        Text("description", r => r.Description),
        Text("module-name", _ => "MnT"),
        Text("internal-error-info", r => r.Info) with { Always = true },
        Text("requested-operation", r => r.Operation),
        Text("resource-id", r => r.Resource.Id),
        Text("resource-name", r => r.Resource.Name),
        Text("resource-type", r => r.Resource.Type),
        Text("status", r => r.HttpCode switch { < 400 => "SUCCESSFUL", < 500 => "CLIENT_ERROR", _ => "SERVER_ERROR" }),
    ];

    public static Row<RestResult> Error { get; } = new("mnt-rest-result", Elements);

    public static PerDialect<Row<RestResult>> Deletion { get; } =
        new(dialect => dialect == Dialect.Legacy ? new("mnt-request-result", Elements) : Error);

    private string Operation { get; init; } = "Get By Type";

    private (string Id, string Name, string? Type) Resource { get; init; } = ("N/A", "N/A", "RESTSDStatus");

    /// <summary>Clients rely on the status, the code and these very words to tell this from a fault.</summary>
    public static RestResult NoSession(string key) =>
        new(500, NoSessionCode, "No session matches.", $"Session data is not available for {Arguments.Station(key)}.");

    /// <summary>Any other error. Its text may quote the client, so the words that mean "no session" are broken up.</summary>
    public static RestResult Failure(int status, string info) => new(
        status,
        FailureCode,
        ReasonPhrases.GetReasonPhrase(status),
        info.Replace("not available", "not-available", StringComparison.OrdinalIgnoreCase));

    public static RestResult NoCoaTarget(string station, IPAddress? device)
    {
        var place = device is null ? "" : $" on {device}";
        var failure = Failure(400, $"No NAS_IP_ADDRESS is known for {station}: it has no live session{place}.");
        return failure with { Resource = ("N/A", "N/A", "CoAResult") };
    }

    public static RestResult Deleted(int count) =>
        new(200, DeletedCode, $"Deleted {count} live session{(count == 1 ? "" : "s")}.", "")
        {
            Operation = "Not Available",
            Resource = ("1", "MNT_RAD_SESS", null),
        };
}

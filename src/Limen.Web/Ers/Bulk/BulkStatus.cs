using System.Globalization;
using System.Text.Json.Nodes;
using Limen.Web.Ers.Model;

namespace Limen.Web.Ers.Bulk;

/// <summary>How one item of a bulk request ended. It succeeded if it has no failure.</summary>
internal sealed record BulkRow(string? Id, string? Name, string? Description, string? Failure)
{
    public JsonObject Facts() => new()
    {
        ["id"] = Id ?? "",
        ["name"] = Name ?? "",
        ["description"] = Description ?? "",
        ["resourceExecutionStatus"] = Failure ?? "SUCCESS",
        ["status"] = Failure is null ? "SUCCESS" : "FAIL",
    };
}

/// <summary>A bulk request that is done. Its facts, and each row's, are members in JSON and attributes in XML.</summary>
internal sealed record BulkStatus(Resource Resource, BulkOperation Operation, DateTime Started, BulkRow[] Rows)
{
    public string Id { get; init; } = "";

    public JsonObject Facts() => new()
    {
        ["bulkId"] = Id,
        ["mediaType"] = $"vnd.com.cisco.ise.{Resource.Namespace}.{Resource.Path}.1.{Resource.MinorVersion}+xml",
        ["executionStatus"] = "COMPLETED",
        ["operationType"] = Operation.ToString().ToLowerInvariant(),
        ["startTime"] = Started.ToString("ddd MMM dd HH:mm:ss 'UTC' yyyy", CultureInfo.InvariantCulture),
        ["resourcesCount"] = Rows.Length,
        ["successCount"] = Rows.Count(row => row.Failure is null),
        ["failCount"] = Rows.Count(row => row.Failure is not null),
    };
}

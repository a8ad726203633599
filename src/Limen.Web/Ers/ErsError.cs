using System.Text.Json;
using Limen.Core;
using Limen.Core.Configuration;
using Limen.Web.Ers.Model;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Ers;

/// <summary>A kind of refusal: its status, its code today, and the symbol that release 1.2 had for it, if any.</summary>
internal sealed record ErsError(int Status, string Code, string? Symbol = null)
{
    private const string Validation = "Application resource validation exception";
    private const string QuerySymbol = "ERS_QUERY_VALIDATION_EXCEPTION";

    public static readonly ErsError Internal = new(500, "Internal exception", "ERS_INTERNAL_EXCEPTION");
    public static readonly ErsError Conversion = new(500, "Conversion exception", "ERS_CONVERSION_EXCEPTION");
    public static readonly ErsError Version = new(415, "Resource version exception", "ERS_VERSION_EXCEPTION");
    public static readonly ErsError MediaType = new(415, "Resource media type exception", "ERS_MEDIA_TYPE_EXCEPTION");
    public static readonly ErsError NoResource = new(404, "Unsupported resource exception", "ERS_UNSUPPORTED_RESOURCE_EXCEPTION");
    public static readonly ErsError Method = new(405, "Unsupported method exception", "ERS_UNSUPPORTED_METHOD_EXCEPTION");
    public static readonly ErsError Query = new(400, "Query string validation exception", QuerySymbol);
    public static readonly ErsError NoPage = new(400, "Page not exists exception", QuerySymbol);
    public static readonly ErsError Schema = new(400, Validation, "ERS_SCHEMA_VALIDATION_EXCEPTION");
    public static readonly ErsError Invalid = new(400, Validation, "ERS_APPLICATION_RESOURCE_VALIDATION_EXCEPTION");
    public static readonly ErsError Crud = new(400, "CRUD operation exception", "ERS_CRUD_OPERATION_EXCEPTION");
    public static readonly ErsError NotFound = new(404, "Resource not found exception");
    public static readonly ErsError Forbidden = new(403, "Security exception");
    public static readonly ErsError TooMany = new(429, "Too many requests exception");
    public static readonly ErsError Unavailable = new(503, "Service unavailable exception");
}

/// <summary>Ends an ERS request with a refusal. Each title says what to fix, and none repeats a secret.</summary>
internal sealed class ErsException(ErsError error, params IReadOnlyList<string> titles) : Exception(string.Join("; ", titles))
{
    private const int MostTitles = 20;

    /// <summary>A title may quote a name that the client sent, which may be megabytes long.</summary>
    private const int MaxTitleLength = 2000;

    public ErsError Error => error;

    public IReadOnlyList<string> Titles { get; } =
        [.. titles.Take(MostTitles).Select(title => Excerpt.Of(title, MaxTitleLength, "…"))];

    /// <summary>What to tell the client about a failure. The resource, if there is one, gives fields their ERS names.</summary>
    public static ErsException From(Exception failure, Resource? resource) => failure switch
    {
        ErsException refusal => refusal,
        InvalidDocumentException invalid => new(ErsError.Invalid, invalid.Mistakes),
        ConfigRefusedException refused => From(refused.Problems, resource),
        StorageUnavailableException => new(ErsError.Unavailable, failure.Message),
        OperatorException => new(ErsError.Invalid, failure.Message),
        BadHttpRequestException bad => new(ErsError.Schema with { Status = bad.StatusCode }, bad.Message),
        JsonException => new(ErsError.Conversion, "A stored object could not be converted; the server's log says why."),
        _ => new(ErsError.Internal, "The call failed; the server's log says why."),
    };

    public static ErsException From(IReadOnlyList<Problem> problems, Resource? resource)
    {
        bool IsOwn(Problem problem) => resource?.Owns(problem.Entity) == true;

        // A client that repeats a create must hear that it exists, not that its address is taken.
        if (problems.FirstOrDefault(p => IsOwn(p) && p is { Kind: ProblemKind.Duplicate, Field: "name" }) is { } duplicate)
        {
            return new(ErsError.Crud with { Status = resource!.DuplicateStatus }, resource.DuplicateTitle(duplicate.Entity.Name));
        }

        var missing = problems.Where(problem => IsOwn(problem) && problem.Kind == ProblemKind.Missing).ToList();
        var titles = problems.Except(missing).Select(problem => IsOwn(problem) && problem.Field.Length > 0
            ? $"{resource!.ErsName(problem.Field)}: {problem.Message}"
            : problem.ToString());
        if (missing.Count > 0)
        {
            titles = titles.Prepend(Mistakes.MissingTitle(missing.Select(problem => resource!.ErsName(problem.Field))));
        }

        var isInvalid = problems.Any(problem => problem.Kind is ProblemKind.Invalid or ProblemKind.Missing);
        return new(isInvalid ? ErsError.Invalid : ErsError.Crud, [.. titles]);
    }
}

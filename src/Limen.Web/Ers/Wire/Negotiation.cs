using Limen.Web.Ers.Model;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace Limen.Web.Ers.Wire;

/// <summary>
/// Chooses a request's dialect from Accept, or failing that from Content-Type. There is always one, in which a refusal can be
/// written; what is wrong with the headers waits for <see cref="Conclude"/>, so that strangers hear nothing of it.
/// </summary>
internal sealed class Negotiation
{
    private const string Json = "application/json";

    private readonly HttpRequest _request;
    private readonly Resource? _resource;
    private readonly bool _asRelease2;
    private readonly Reading _answer;

    public Negotiation(HttpRequest request, Resource? resource, bool asRelease2)
    {
        (_request, _resource, _asRelease2) = (request, resource, asRelease2);
        _answer = request.Headers.Accept == Json ? new(Dialect.Json) : ReadAccept();
    }

    public Dialect Dialect => _answer.Dialect;

    /// <summary>The first label of the XML namespace, as the client knows it.</summary>
    public string? Namespace => _answer.Vendor is { Namespace: VendorType.Sga } ? VendorType.Sga : null;

    /// <summary>Refuses headers that will not do, and warns of a gap between minor versions.</summary>
    public void Conclude(HttpResponse response)
    {
        Conclude(_answer, response);
        if (_request.Headers["ERS-Media-Type"].ToString() is { Length: > 0 } version)
        {
            Conclude(ReadVendor("ERS-Media-Type", version.Trim()) with { Dialect = Dialect.Xml }, response);
        }
    }

    /// <summary>The dialect of the body, which goes by its own Content-Type.</summary>
    public Dialect BodyDialect()
    {
        var body = ReadContentType() ?? Unknown("Content-Type");
        Conclude(body, _request.HttpContext.Response);
        return body.Dialect;
    }

    private void Conclude(Reading reading, HttpResponse response)
    {
        if (reading.Refusal is not null)
        {
            throw reading.Refusal;
        }

        // The older dialects are version 1.0 themselves.
        if (reading is { Dialect: Dialect.Json or Dialect.Xml, Vendor: { IsEnvelope: false } vendor }
            && _resource is not null && vendor.Minor != _resource.MinorVersion)
        {
            response.Headers.Warning =
                $"299 - \"The client has version 1.{vendor.Minor} of {_resource.Path}, the server 1.{_resource.MinorVersion}\"";
        }
    }

    private Reading ReadAccept()
    {
        var header = _request.Headers.Accept;
        var types = MediaTypeHeaderValue.TryParseList(header, out var parsed) ? parsed : [];
        var readings = types.Where(type => type.Quality != 0).OrderByDescending(type => type.Quality ?? 1)
            .Select(type => Read("Accept", type.MediaType.ToString())).OfType<Reading>().ToList();
        var takesAnything = header.ToString().Length == 0 || types.Any(type => type.MatchesAllSubTypes);
        return readings.Find(reading => reading.Refusal is null)
            ?? readings.FirstOrDefault()
            ?? (takesAnything ? ReadContentType() : null)
            ?? Unknown("Accept");
    }

    private Reading? ReadContentType() => Read("Content-Type", _request.ContentType?.Split(';')[0].Trim() ?? "");

    private Reading? Read(string header, string type) => type.ToLowerInvariant() switch
    {
        Json => new(Dialect.Json),
        "application/xml" or "text/xml" => new(Dialect.Xml),
        var other => other.StartsWith(VendorType.Prefix, StringComparison.Ordinal) ? ReadVendor(header, other) : null,
    };

    private Reading ReadVendor(string header, string type)
    {
        if (VendorType.Parse(type) is not { } vendor)
        {
            return Unknown(header);
        }

        var isOld = _resource?.IsLegacy != false && (vendor.Major != 1 || vendor.Minor == 0)
            && vendor is not { IsEnvelope: true, Major: > 1 } && !_request.Headers.ContainsKey("Accept-Search-Result");
        var dialect = type.EndsWith("+json", StringComparison.Ordinal) ? Dialect.Json
            : !isOld ? Dialect.Xml
            : _asRelease2 ? Dialect.Release2
            : Dialect.Legacy;
        if (_resource is null || vendor.IsEnvelope)
        {
            return new(dialect, vendor);
        }

        var problem = vendor.Major is null ? "names no version" : $"names version {vendor.Major}.{vendor.Minor}";
        return !vendor.Names(_resource) ? Unknown(header) with { Dialect = dialect }
            : vendor.Major == 1 ? new(dialect, vendor)
            : new(dialect, Refusal: new(
                ErsError.Version,
                $"Illegal Request Header: {header} {problem}. The versions of {_resource.Path} are "
                + $"{Answers.Versions(_resource.MinorVersion)}."));
    }

    private Reading Unknown(string header)
    {
        var own = _resource is null ? "" : $"{_resource.Namespace}.{_resource.Path}.1.{_resource.MinorVersion}";
        var allowed = header == "ERS-Media-Type" ? $"like {(own.Length > 0 ? own : "identity.endpoint.1.2")}"
            : own.Length == 0 ? $"{Json} or application/xml"
            : $"{Json}, application/xml or {VendorType.Prefix}{own}+xml";
        return new(Dialect.Xml, Refusal: new(ErsError.MediaType, $"Illegal Request Header: {header} must be {allowed}."));
    }

    private sealed record Reading(Dialect Dialect, VendorType? Vendor = null, ErsException? Refusal = null);
}

using System.Globalization;
using System.Text.RegularExpressions;
using Limen.Web.Ers.Model;

namespace Limen.Web.Ers.Wire;

/// <summary>The <c>identity.endpoint.1.0</c> of a vendor media type, or of the header ERS-Media-Type.</summary>
internal sealed partial record VendorType(string Namespace, string Name, int? Major, int Minor)
{
    public const string Prefix = "application/vnd.com.cisco.ise.";

    /// <summary>Release 1.2's name for the namespace of security group tags.</summary>
    public const string Sga = "sga";

    /// <summary>Whether it names a wrapper that every resource uses.</summary>
    public bool IsEnvelope =>
        Name is "searchresult" or "ersresponse" or "versioninfo" or "updatedfields" or "bulkstatus" or "bulkrequest";

    public static VendorType? Parse(string text) =>
        Pattern().Match(text.ToLowerInvariant()) is { Success: true, Groups: var parts }
        ? new(parts["ns"].Value, parts["name"].Value, Number(parts["major"]), Number(parts["minor"]) ?? 0)
        : null;

    public static string MediaType(string ns, string name) => $"{Prefix}{ns}.{name}.1.0+xml";

    public bool Names(Resource resource) => (Name == resource.Path || Name == $"{resource.Path}bulkrequest")
        && (Namespace == resource.Namespace || (Namespace == Sga && resource.Namespace == "trustsec"));

    private static int? Number(Group digits) => digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : null;

    [GeneratedRegex(@"^(application/)?(vnd\.com\.cisco\.ise\.)?(ers\.)?((?<ns>[a-z]+)\.)?(?<name>[a-z]+)"
        + @"(\.(?<major>[0-9]{1,4})\.(?<minor>[0-9]{1,4}))?(\+xml|\+json)?$")]
    private static partial Regex Pattern();
}

using System.Formats.Asn1;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Limen.Core.Collections;

namespace Limen.Core.Policy;

/// <summary>The fields of a client's certificate that conditions can test, under ISE's names.</summary>
public static class CertificateFields
{
    public const string Dictionary = "CERTIFICATE";
    public const string CommonName = "Subject - Common Name";
    public const string AlternativeName = "Subject Alternative Name";

    private const string UserPrincipalName = "1.3.6.1.4.1.311.20.2.3";
    private const int MaxFields = 128;

    private static readonly Dictionary<string, string> Parts = new()
    {
        ["2.5.4.3"] = "Common Name",
        ["2.5.4.11"] = "Organization Unit",
        ["2.5.4.10"] = "Organization",
        ["2.5.4.7"] = "Location",
        ["2.5.4.8"] = "State or Province",
        ["2.5.4.6"] = "Country",
        ["2.5.4.5"] = "Serial Number",
        ["1.2.840.113549.1.9.1"] = "Email",
        ["0.9.2342.19200300.100.1.25"] = "Domain Component",
        ["0.9.2342.19200300.100.1.1"] = "User ID",
    };

    public static IReadOnlyList<string> All { get; } =
    [
        .. ((string[])["Subject", "Issuer"]).SelectMany(side => Parts.Values.Select(part => $"{side} - {part}").Prepend(side)),
        AlternativeName,
        .. ((string[])["DNS", "EMail", "URI", "Other Name"]).Select(kind => $"{AlternativeName} - {kind}"),
        "Serial Number",
        "Extended Key Usage - OID",
    ];

    /// <summary>Each value under its full name, such as <c>CERTIFICATE:Subject - Common Name</c>.</summary>
    public static ValueList<NamedValue> Of(X509Certificate2 certificate)
    {
        var fields = new List<NamedValue>();
        AddName("Subject", certificate.SubjectName);
        AddName("Issuer", certificate.IssuerName);
        Add("Serial Number", certificate.SerialNumber);
        foreach (var usage in certificate.Extensions.OfType<X509EnhancedKeyUsageExtension>()
            .SelectMany(e => e.EnhancedKeyUsages.Cast<Oid>()))
        {
            Add("Extended Key Usage - OID", usage.Value);
        }

        foreach (var (kind, name) in AlternativeNames(certificate.Extensions["2.5.29.17"]?.RawData))
        {
            Add(AlternativeName, name);
            Add($"{AlternativeName} - {kind}", name);
        }

        return [.. fields.Take(MaxFields)];

        void Add(string field, string? value)
        {
            if (!string.IsNullOrEmpty(value))
            {
                fields.Add(new($"{Dictionary}:{field}", value));
            }
        }

        void AddName(string side, X500DistinguishedName name)
        {
            Add(side, name.Name);
            foreach (var part in name.EnumerateRelativeDistinguishedNames().Where(part => !part.HasMultipleElements))
            {
                if (Parts.TryGetValue(part.GetSingleElementType().Value ?? "", out var label))
                {
                    Add($"{side} - {label}", part.GetSingleElementValue());
                }
            }
        }
    }

    // The framework reads only DNS names and addresses (RFC 5280, 4.2.1.6).
    private static List<(string Kind, string Name)> AlternativeNames(byte[]? extension)
    {
        var names = new List<(string, string)>();
        try
        {
            for (var list = extension is null
                ? null
                : new AsnReader(extension, AsnEncodingRules.DER).ReadSequence(); list?.HasData == true;)
            {
                var tag = list.PeekTag();
                if (tag.TagValue is 1 or 2 or 6)
                {
                    names.Add(
                        (tag.TagValue switch { 1 => "EMail", 2 => "DNS", _ => "URI" }, list.ReadCharacterString(
                            UniversalTagNumber.IA5String, tag)));
                }
                else if (tag.TagValue != 0)
                {
                    list.ReadEncodedValue();
                }
                else if (list.ReadSequence(tag) is var other && other.ReadObjectIdentifier() == UserPrincipalName)
                {
                    names.Add(("Other Name", other.ReadSequence(tag).ReadCharacterString(UniversalTagNumber.UTF8String)));
                }
            }
        }
        catch (Exception e) when (e is AsnContentException or ArgumentException)
        {
            // The names before the broken one are as good as the CA's signature says.
        }

        return names;
    }
}

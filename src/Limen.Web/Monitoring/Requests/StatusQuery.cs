using System.Buffers;
using System.Xml;
using System.Xml.Linq;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Monitoring.Requests;

/// <summary>The body of a PUT to AuthStatus or AcctStatus: which endpoints, and how far back.</summary>
internal sealed record StatusQuery(IReadOnlyList<string> Stations, int Seconds)
{
    /// <summary>Each value is a search of the history, with up to 200 records held until the answer is sent.</summary>
    public const int MaxValues = 100;

    /// <summary>Many times what the most values need.</summary>
    public const int MaxBytes = 64 * 1024;

    /// <summary>The form itself is three elements deep.</summary>
    public const int MaxDepth = 8;

    private static readonly XmlReaderSettings NoDtd = new() { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null };

    public static async Task<StatusQuery> ReadAsync(HttpRequest request)
    {
        var read = await request.BodyReader.ReadAtLeastAsync(MaxBytes + 1, request.HttpContext.RequestAborted);
        var body = read.Buffer.Length > MaxBytes ? null : read.Buffer.ToArray();
        request.BodyReader.AdvanceTo(read.Buffer.End);
        return Parse(body
            ?? throw new CallFailedException($"The body is over {MaxBytes} bytes.", StatusCodes.Status413PayloadTooLarge));
    }

    /// <summary>The root's name, namespaces and the order of children are ignored.</summary>
    public static StatusQuery Parse(byte[] body)
    {
        var root = Load(body);
        var criteria = Texts(root, "searchCriteria");
        if (criteria.Find(text => !text.Equals("MACAddress", StringComparison.OrdinalIgnoreCase)) is { } other)
        {
            throw new CallFailedException($"The searchCriteria must be MACAddress; it is '{other}'.");
        }

        var values = Texts(root, "value");
        return values.Count is 0 or > MaxValues || values.Contains("")
            ? throw new CallFailedException($"The valueList needs 1 to {MaxValues} value elements, each with a MAC address.")
            : new(values, Texts(root, "duration") is [var seconds, ..] ? Arguments.Number(seconds, "duration") : 0);
    }

    private static List<string> Texts(XElement root, string name) =>
        [.. root.Descendants().Where(element => element.Name.LocalName == name).Select(element => element.Value.Trim())];

    private static XElement Load(byte[] body)
    {
        try
        {
            // The depth is checked first, because reading a tree's text recurses.
            using var scan = XmlReader.Create(new MemoryStream(body), NoDtd);
            while (scan.Read())
            {
                if (scan.NodeType == XmlNodeType.Element && scan.Depth >= MaxDepth)
                {
                    throw new CallFailedException($"The body nests elements more than {MaxDepth} deep.");
                }
            }

            using var reader = XmlReader.Create(new MemoryStream(body), NoDtd);
            return XElement.Load(reader);
        }
        catch (XmlException fault)
        {
            var place = fault.LineNumber > 0 ? $" The fault is at line {fault.LineNumber}, column {fault.LinePosition}." : "";
            throw new CallFailedException($"The body must be well-formed XML without a DOCTYPE.{place}");
        }
    }
}

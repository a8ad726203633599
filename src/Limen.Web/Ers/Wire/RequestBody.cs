using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using System.Xml;
using System.Xml.Linq;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Ers.Wire;

/// <summary>
/// Reads a body within its limits. A refusal gives a position and never the parser's own words, which quote the text and so
/// could quote a password.
/// </summary>
internal static class RequestBody
{
    /// <summary>Twenty kilobytes for each object of the largest bulk request.</summary>
    public const int MaxBytes = 10 << 20;

    /// <summary>Far more than any resource has, and far less than the stack.</summary>
    public const int MaxDepth = 32;

    /// <summary>Tokens of JSON, or tags and attributes of XML. A tree of tiny ones takes fifty times their bytes.</summary>
    public const int MaxParts = 200_000;

    public static async Task<ArraySegment<byte>> ReadAsync(HttpRequest request)
    {
        using var body = new MemoryStream();
        while (request.ContentLength is null or <= MaxBytes && body.Length <= MaxBytes)
        {
            var read = await request.BodyReader.ReadAsync(request.HttpContext.RequestAborted);
            foreach (var piece in read.Buffer)
            {
                body.Write(piece.Span);
            }

            request.BodyReader.AdvanceTo(read.Buffer.End);
            if (read.IsCompleted && body.Length <= MaxBytes)
            {
                return new(body.GetBuffer(), 0, (int)body.Length);
            }
        }

        throw new ErsException(
            ErsError.Schema with { Status = StatusCodes.Status413PayloadTooLarge },
            $"The body is larger than {MaxBytes >> 20} MB.");
    }

    public static JsonObject ParseJson(ReadOnlySpan<byte> bytes)
    {
        bytes = bytes.StartsWith(Encoding.UTF8.Preamble) ? bytes[Encoding.UTF8.Preamble.Length..] : bytes;
        if (!Utf8.IsValid(bytes))
        {
            throw Refusal("The body is not valid UTF-8.");
        }

        try
        {
            Check(new Utf8JsonReader(bytes));
            return JsonNode.Parse(bytes) as JsonObject ?? throw Refusal("The body must be a JSON object.");
        }
        catch (JsonException failure)
        {
            throw Refusal(
                $"The body is not valid JSON: see line {failure.LineNumber + 1}, byte {failure.BytePositionInLine + 1}.");
        }
        catch (InvalidOperationException)
        {
            throw Refusal("The body has half of a surrogate pair in a string.");
        }
    }

    public static XElement ParseXml(ArraySegment<byte> bytes)
    {
        CheckParts(bytes.AsSpan().Count((byte)'<') + bytes.AsSpan().Count((byte)'='));
        try
        {
            using (var reader = Open(bytes))
            {
                while (reader.Read())
                {
                    CheckDepth(reader.NodeType == XmlNodeType.Element ? reader.Depth + 1 : 0);
                }
            }

            using var again = Open(bytes);
            return XDocument.Load(again).Root!;
        }
        catch (Exception failure) when (failure is XmlException or ArgumentException)
        {
            var place =
                failure is XmlException { LineNumber: > 0 } at ? $": see line {at.LineNumber}, column {at.LinePosition}" : "";
            throw Refusal(bytes.AsSpan().IndexOf("<!DOCTYPE"u8) >= 0
                ? "A DTD is not allowed, and neither are entities."
                : $"The body is not well-formed XML in its encoding{place}.");
        }
    }

    private static void Check(Utf8JsonReader reader)
    {
        var keys = new Stack<HashSet<string>>();
        for (var parts = 1; reader.Read(); parts++)
        {
            CheckParts(parts);
            switch (reader.TokenType)
            {
                case JsonTokenType.StartObject or JsonTokenType.StartArray:
                    keys.Push([]);
                    CheckDepth(keys.Count);
                    break;
                case JsonTokenType.EndObject or JsonTokenType.EndArray:
                    keys.Pop();
                    break;
                case JsonTokenType.PropertyName when !keys.Peek().Add(reader.GetString()!):
                    throw Refusal($"The key '{reader.GetString()}' appears twice in one object.");
                case JsonTokenType.String when reader.ValueIsEscaped:
                    // Only decoding finds a lone surrogate.
                    reader.GetString();
                    break;
            }
        }
    }

    private static XmlReader Open(ArraySegment<byte> bytes) => XmlReader.Create(
        new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count),
        new() { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null, CloseInput = true });

    private static void CheckDepth(int depth)
    {
        if (depth > MaxDepth)
        {
            throw Refusal($"The body is nested more than {MaxDepth} deep.");
        }
    }

    private static void CheckParts(int parts)
    {
        if (parts > MaxParts)
        {
            throw Refusal($"The body has more than {MaxParts} parts.");
        }
    }

    private static ErsException Refusal(string title) => new(ErsError.Schema, title);
}

using System.Buffers;
using System.Net;
using System.Text.Json;
using Limen.Core;

namespace Limen.Forwarding;

/// <summary>RFC 5424's numbers.</summary>
internal enum Severity
{
    Warning = 4,
    Notice = 5,
    Informational = 6,
}

/// <summary>One event as receivers get it. Its id is the same however often, and by whichever node, it is sent.</summary>
internal sealed record Notice(string Id, string Type, DateTime At, string Node, Severity Severity)
{
    /// <summary>With its header, a message stays below the 8,096 bytes at which rsyslog cuts by default.</summary>
    public const int MaxBytes = 7600;

    private const int MaxText = 1024;

    public string Timestamp => $"{At:yyyy-MM-ddTHH:mm:ss.ffffff}Z";

    /// <summary>One line of ASCII, since the writer escapes all else.</summary>
    public ReadOnlyMemory<byte> Json { get; private init; }

    /// <summary>Adds the data, without the null fields. If it is too large, its texts and lists are cut until it fits.</summary>
    public Notice With(params (string Name, object? Value)[] data)
    {
        var limit = int.MaxValue;
        var json = Write(data, limit);
        while (json.Length > MaxBytes)
        {
            json = Write(data, limit = Math.Min(limit / 2, MaxText));
        }

        return this with { Json = json };
    }

    private static void WriteValue(Utf8JsonWriter json, object value, int limit)
    {
        switch (value)
        {
            case ulong count:
                json.WriteNumberValue(count);
                break;
            case int or uint or long:
                json.WriteNumberValue(Convert.ToInt64(value, null));
                break;
            case IEnumerable<string> or IEnumerable<IPAddress>:
                json.WriteStartArray();
                foreach (var item in ((IEnumerable<object>)value).Take(limit / 8))
                {
                    WriteValue(json, item, limit);
                }

                json.WriteEndArray();
                break;
            default:
                json.WriteStringValue(Excerpt.Of($"{value}", limit, "…"));
                break;
        }
    }

    private ReadOnlyMemory<byte> Write((string Name, object? Value)[] data, int limit)
    {
        var buffer = new ArrayBufferWriter<byte>(1024);
        using var json = new Utf8JsonWriter(buffer);
        json.WriteStartObject();
        json.WriteString("id", Id);
        json.WriteString("type", Type);
        json.WriteString("timestamp", Timestamp);
        if (limit != int.MaxValue)
        {
            json.WriteBoolean("truncated", true);
        }

        json.WriteStartObject("data");
        foreach (var (name, value) in data.Where(field => field.Value is not (null or "")))
        {
            json.WritePropertyName(name);
            WriteValue(json, value!, limit);
        }

        json.WriteEndObject();
        json.WriteEndObject();
        json.Flush();
        return buffer.WrittenSpan.ToArray();
    }
}

using System.Net;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Identities;

namespace Limen.Storage.Configuration;

/// <summary>
/// Configured objects as they are stored: JSON with the secrets sealed. Property and enum names are therefore part of the data
/// format. A property may be added, and takes its default in older data; renaming one needs a migration.
/// </summary>
internal sealed class EntityJson(SecretSealer sealer)
{
    private readonly JsonSerializerOptions _options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { DropComputedProperties } },
        Converters =
        {
            new JsonStringEnumConverter(),
            new ValueListConverters(),
            new TextConverter<Secret>(sealer.Unseal, sealer.Seal),
            new TextConverter<MacAddress>(MacAddress.Parse, mac => mac.ToString()),
            new TextConverter<IPNetwork>(IPNetwork.Parse, network => network.ToString()),
        },
    };

    public string Write(Entity entity) => JsonSerializer.Serialize(entity, entity.GetType(), _options);

    public Entity Read(EntityKind kind, string json) => (Entity)JsonSerializer.Deserialize(json, kind.Type, _options)!;

    private static void DropComputedProperties(JsonTypeInfo type)
    {
        foreach (var property in type.Properties.Where(property => property.Set is null).ToList())
        {
            type.Properties.Remove(property);
        }
    }

    private sealed class TextConverter<T>(Func<string, T> parse, Func<T, string> format) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            parse(reader.GetString()!);

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            writer.WriteStringValue(format(value));
    }

    private sealed class ValueListConverters : JsonConverterFactory
    {
        public override bool CanConvert(Type typeToConvert) =>
            typeToConvert.IsGenericType && typeToConvert.GetGenericTypeDefinition() == typeof(ValueList<>);

        public override JsonConverter CreateConverter(Type typeToConvert, JsonSerializerOptions options) =>
            (JsonConverter)Activator.CreateInstance(typeof(Converter<>).MakeGenericType(typeToConvert.GenericTypeArguments))!;

        private sealed class Converter<T> : JsonConverter<ValueList<T>>
        {
            public override ValueList<T> Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
            {
                List<T>? items = null;
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                {
                    (items ??= []).Add(JsonSerializer.Deserialize<T>(ref reader, options)!);
                }

                return items is null ? [] : [.. items];
            }

            public override void Write(Utf8JsonWriter writer, ValueList<T> value, JsonSerializerOptions options) =>
                JsonSerializer.Serialize(writer, value.Span.ToArray(), options);
        }
    }
}

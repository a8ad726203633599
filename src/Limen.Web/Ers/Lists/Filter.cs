using System.Globalization;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Web.Ers.Model;

namespace Limen.Web.Ers.Lists;

internal enum Comparison
{
    Equal,
    Greater,
    Less,
    Starts,
    Ends,
    Contains,
}

/// <summary>One <c>key.OPERATOR.value</c>. Every character of the value is literal.</summary>
internal sealed class Filter
{
    /// <summary>As long as the longest text that an object has.</summary>
    public const int MaxValueLength = Entity.MaxDescriptionLength;

    private const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;

    private static readonly OrderedDictionary<string, (Comparison, bool Negated)> Operators =
        new(StringComparer.OrdinalIgnoreCase)
        {
            ["EQ"] = (Comparison.Equal, false),
            ["NEQ"] = (Comparison.Equal, true),
            ["GT"] = (Comparison.Greater, false),
            ["LT"] = (Comparison.Less, false),
            ["STARTSW"] = (Comparison.Starts, false),
            ["NSTARTSW"] = (Comparison.Starts, true),
            ["ENDSW"] = (Comparison.Ends, false),
            ["NENDSW"] = (Comparison.Ends, true),
            ["CONTAINS"] = (Comparison.Contains, false),
            ["NCONTAINS"] = (Comparison.Contains, true),
        };

    private readonly FilterKey _key;
    private readonly Comparison _comparison;
    private readonly bool _negated;
    private readonly string _value;
    private readonly long? _number;
    private readonly MacPart? _mac;

    private Filter(FilterKey key, Comparison comparison, bool negated, string value, Table? table)
    {
        var isWhole = comparison is Comparison.Equal or Comparison.Greater or Comparison.Less;
        (_key, _comparison, _negated) = (key, comparison, negated);
        _value = isWhole ? key.Canonical(value) : value;
        if (key is { IsName: true, Type: KeyType.Text } && _value != value && table?.Find(value) is not null)
        {
            // An object that really has the name wins over one that used to.
            _value = value;
        }

        _mac = key.Type == KeyType.Mac ? MacPart.Parse(_value) : null;
        if (key.Type == KeyType.Number && isWhole)
        {
            _number = ParseNumber(value) ?? throw ListQuery.Refusal($"filter: {key.Name} must be compared with a whole number.");
        }
    }

    /// <summary>Whether its matches are neighbours in any list that is in order of name. See <see cref="Place"/>.</summary>
    public bool IsRange => _key.IsName && !_negated && _comparison is not (Comparison.Ends or Comparison.Contains);

    public static Filter Parse(string text, Resource resource, ConfigSnapshot config)
    {
        if (text.Split('.', 3) is not [var name, var symbol, var value] || !Operators.TryGetValue(symbol, out var op))
        {
            throw ListQuery.Refusal($"filter: it must be key.OPERATOR.value, with one of {string.Join(", ", Operators.Keys)}.");
        }

        return value.Length <= MaxValueLength
            ? new(ListQuery.Key(resource.FilterKeys, name, "filter"), op.Item1, op.Negated, value, resource.TableIn(config))
            : throw ListQuery.Refusal($"filter: a value may have at most {MaxValueLength} characters.");
    }

    public static long? ParseNumber(string? text) =>
        long.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : null;

    /// <summary>Its matches in order of name, if the table's index of references has them.</summary>
    public IReadOnlyList<Entity>? Users(Table table, ConfigSnapshot config) =>
        _key.Target is null || _negated || _comparison != Comparison.Equal || _value.Length == 0 ? null
        : _key.Target(_value, config) is { } target ? table.Using(target)
        : [];

    /// <summary>
    /// For a range: negative if the object comes before the matches, zero if it is one, positive if it follows.
    /// </summary>
    public int Place(Entity entity)
    {
        var order = _mac is { } mac && MacOf(entity) is { } address ? mac.Order(address, _comparison == Comparison.Starts)
            : _comparison == Comparison.Starts ? string.Compare(entity.Name, 0, _value, 0, _value.Length, AnyCase)
            : string.Compare(entity.Name, _value, AnyCase);
        return _comparison switch
        {
            Comparison.Greater => order > 0 ? 0 : -1,
            Comparison.Less => order < 0 ? 0 : 1,
            _ => order,
        };
    }

    public bool Matches(Entity entity, ConfigSnapshot config)
    {
        if (_mac is { } mac && _key.IsName && entity is Endpoint endpoint)
        {
            return Holds(mac, endpoint.Mac) != _negated;
        }

        var isEmpty = true;
        foreach (var text in _key.Values(entity, config))
        {
            isEmpty = false;
            if (Holds(text ?? ""))
            {
                return !_negated;
            }
        }

        return (isEmpty && Holds("")) != _negated;
    }

    /// <summary>The same for two filters only if they match the same objects.</summary>
    public override string ToString() => $"{_key.Name}.{_negated}.{_comparison}.{_value.Length}.{_value}";

    private static MacAddress? MacOf(Entity entity) => (entity as Endpoint)?.Mac ?? MacAddress.ParseOrNull(entity.Name);

    private bool Holds(string text) =>
        _number is { } number ? ParseNumber(text) is { } own && Holds(own.CompareTo(number))
        : _mac is { } mac && MacAddress.TryParse(text, out var address) ? Holds(mac, address)
        : _comparison switch
        {
            Comparison.Starts => text.StartsWith(_value, AnyCase),
            Comparison.Ends => text.EndsWith(_value, AnyCase),
            Comparison.Contains => text.Contains(_value, AnyCase),
            _ => Holds(string.Compare(text, _value, AnyCase)),
        };

    private bool Holds(MacPart part, MacAddress address) => _comparison switch
    {
        Comparison.Starts => part.Order(address, asPrefix: true) == 0,
        Comparison.Ends => part.Ends(address),
        Comparison.Contains => part.IsIn(address),
        _ => Holds(part.Order(address, asPrefix: false)),
    };

    private bool Holds(int order) => _comparison switch
    {
        Comparison.Greater => order > 0,
        Comparison.Less => order < 0,
        _ => order == 0,
    };
}

using Limen.Text;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Limen.ConfigFiles;

/// <summary>Turns YAML into nodes that know their lines. Every scalar is text, so <c>010</c> stays as typed.</summary>
internal sealed class YamlReader
{
    /// <summary>Room for 100,000 devices.</summary>
    public const int MaxCharacters = 32 << 20;

    /// <summary>The deepest real value is at level 7.</summary>
    private const int MaxDepth = 16;

    /// <summary>Aliases of aliases multiply. Measured as characters of text, with some more for each node.</summary>
    private const int MaxAliasedCharacters = 4 << 20;

    private const int NodeWeight = 8;

    private readonly Dictionary<AnchorName, (Node Node, long Weight)> _anchors = [];
    private readonly Parser _parser;
    private readonly Mistakes _mistakes;
    private long _weight;
    private long _aliased;

    private YamlReader(string text, Mistakes mistakes) => (_parser, _mistakes) = (new(new StringReader(text)), mistakes);

    private int Line => (int)(_parser.Current?.Start.Line ?? 1);

    public static bool IsNull(string plain) => plain is "" or "~" or "null" or "Null" or "NULL";

    public static Node Read(string text, Mistakes mistakes)
    {
        if (text.Length > MaxCharacters)
        {
            throw mistakes.Fatal(0, $"it is larger than {MaxCharacters >> 20} MB");
        }

        // The parser takes a NUL for the end, and what a section lacks is deleted.
        if (text.IndexOf('\0') is >= 0 and var nul)
        {
            throw mistakes.Fatal(1 + text.AsSpan(0, nul).Count('\n'), "this is not text: it holds a NUL character");
        }

        var reader = new YamlReader(text, mistakes);
        try
        {
            return reader.Document();
        }
        catch (Exception e) when (e is YamlException or InvalidOperationException or ArgumentException)
        {
            var (first, last) = e is YamlException yaml ? ((int)yaml.Start.Line, (int)yaml.End.Line) : (reader.Line, reader.Line);
            var tabbed = text.Split('\n').Index().Take(last + 1).Skip(first - 1)
                .FirstOrDefault(line => line.Item.TrimStart(' ').StartsWith('\t'));
            throw tabbed.Item is null
                ? mistakes.Fatal(first, $"this is not YAML: {e.Message.TrimEnd('.')}")
                : mistakes.Fatal(tabbed.Index + 1, "this line is indented with a tab, and YAML allows only spaces");
        }
    }

    private Node Document()
    {
        _parser.Consume<StreamStart>();
        if (!_parser.TryConsume<DocumentStart>(out _))
        {
            return new();
        }

        var root = Next(1);
        _parser.Consume<DocumentEnd>();
        return _parser.Accept<StreamEnd>(out _) ? root : throw _mistakes.Fatal(Line, "a second document begins here; join them");
    }

    private Node Next(int depth)
    {
        var (start, weightBefore) = (_parser.Consume<ParsingEvent>(), _weight);
        var line = (int)start.Start.Line;
        if (start is AnchorAlias alias)
        {
            return Aliased(alias, line);
        }

        if (depth > MaxDepth)
        {
            throw _mistakes.Fatal(line, $"it is nested more than {MaxDepth} deep");
        }

        _weight += NodeWeight + ((start as Scalar)?.Value.Length ?? 0);
        var node = start switch
        {
            Scalar { Style: ScalarStyle.Plain } scalar when IsNull(scalar.Value) => new Node { Line = line },
            Scalar scalar => new TextNode(scalar.Value) { Line = line },
            SequenceStart => new ListNode(Items(depth)) { Line = line },
            _ => new MapNode(Entries(depth)) { Line = line },
        };
        if (start is NodeEvent { Tag.IsEmpty: false })
        {
            _mistakes.Add(node, "YAML reads a ! at the start of a value as a tag; put the value in quotes, or write 'not'");
        }

        if (start is NodeEvent { Anchor: { IsEmpty: false } anchor })
        {
            _anchors[anchor] = (node, _weight - weightBefore);
        }

        return node;
    }

    private Node Aliased(AnchorAlias alias, int line)
    {
        if (!_anchors.TryGetValue(alias.Value, out var target))
        {
            throw _mistakes.Fatal(line, $"no anchor &{alias.Value} is complete before this alias");
        }

        _weight += target.Weight;
        return (_aliased += target.Weight) <= MaxAliasedCharacters
            ? target.Node
            : throw _mistakes.Fatal(line, $"the aliases expand to more than {MaxAliasedCharacters >> 20} MB");
    }

    private List<Node> Items(int depth)
    {
        var items = new List<Node>();
        while (!_parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(Next(depth + 1));
        }

        return items;
    }

    private List<(TextNode, Node)> Entries(int depth)
    {
        var (entries, lines) = (new List<(TextNode, Node)>(), new Dictionary<string, int>());
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            var (key, value) = (Next(depth + 1), Next(depth + 1));
            if (key is not TextNode name)
            {
                _mistakes.Add(key, "a key must be a word");
            }
            else if (!lines.TryAdd(name.Text, name.Line))
            {
                _mistakes.Add(key, $"the key {Printable.Quote(name.Text)} is already on line {lines[name.Text]}");
            }
            else
            {
                entries.Add((name, value));
            }
        }

        return entries;
    }
}

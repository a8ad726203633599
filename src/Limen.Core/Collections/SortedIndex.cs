namespace Limen.Core.Collections;

/// <summary>
/// An immutable sorted list: a B-tree whose versions share their nodes. Adding, removing, finding and taking the n-th
/// item all cost O(log n), and an item costs about one reference, a sixth of what ImmutableSortedSet needs.
/// </summary>
internal sealed class SortedIndex<T>
{
    private const int MaxWidth = 64;

    private readonly Comparison<T> _order;
    private readonly Node _root;

    /// <summary>Builds an index over <paramref name="items"/>, which it sorts in place. No two may compare equal.</summary>
    public SortedIndex(Comparison<T> order, Span<T> items)
    {
        for (var i = 1; i < items.Length; i++)
        {
            if (order(items[i - 1], items[i]) > 0)
            {
                items.Sort(order);
                break;
            }
        }

        var level = new List<Node>();
        for (var i = 0; i < items.Length; i += MaxWidth)
        {
            level.Add(new Node(items.Slice(i, Math.Min(MaxWidth, items.Length - i)).ToArray()));
        }

        while (level.Count > 1)
        {
            level = [.. level.Chunk(MaxWidth).Select(Node.Over)];
        }

        (_order, _root) = (order, level.Count == 0 ? new Node([]) : level[0]);
    }

    private SortedIndex(Comparison<T> order, Node root) => (_order, _root) = (order, root);

    public int Count => _root.Count;

    /// <summary>Adds the item, or replaces the one that compares equal.</summary>
    public SortedIndex<T> With(T item)
    {
        var nodes = Insert(_root, item);
        return new(_order, nodes.Length == 1 ? nodes[0] : Node.Over(nodes));
    }

    public SortedIndex<T> Without(T item) => Count == 0 ? this : new(_order, Remove(_root, item));

    /// <summary>
    /// The first item for which <paramref name="compare"/> is zero. It must be negative before such items and positive after.
    /// </summary>
    public T? Find<TKey>(TKey key, Func<T, TKey, int> compare)
    {
        for (var node = _root; ;)
        {
            var i = FirstNotBefore(node.Items, key, compare);
            if (i == node.Items.Length)
            {
                return default;
            }

            if (node.Children is null)
            {
                return compare(node.Items[i], key) == 0 ? node.Items[i] : default;
            }

            node = node.Children[i];
        }
    }

    /// <summary>The positions of the items for which <paramref name="compare"/> is zero.</summary>
    public (int Start, int Count) Range<TKey>(TKey key, Func<T, TKey, int> compare)
    {
        var start = CountBefore(key, compare);
        return (start, CountBefore(key, (item, k) => compare(item, k) <= 0 ? -1 : 1) - start);
    }

    public T At(int position)
    {
        var node = _root;
        while (node.Children is { } children)
        {
            var i = 0;
            for (; position >= children[i].Count; i++)
            {
                position -= children[i].Count;
            }

            node = children[i];
        }

        return node.Items[position];
    }

    public IEnumerable<T> From(int position) => Leaves(_root, position).SelectMany(leaf => leaf);

    private static IEnumerable<ArraySegment<T>> Leaves(Node node, int skip)
    {
        if (node.Children is null)
        {
            yield return new ArraySegment<T>(node.Items)[Math.Min(skip, node.Count)..];
            yield break;
        }

        foreach (var child in node.Children)
        {
            if (skip < child.Count)
            {
                foreach (var leaf in Leaves(child, skip))
                {
                    yield return leaf;
                }
            }

            skip = Math.Max(0, skip - child.Count);
        }
    }

    private static int FirstNotBefore<TKey>(T[] items, TKey key, Func<T, TKey, int> compare)
    {
        var (low, high) = (0, items.Length);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            (low, high) = compare(items[middle], key) < 0 ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private int CountBefore<TKey>(TKey key, Func<T, TKey, int> compare)
    {
        var before = 0;
        for (var node = _root; ;)
        {
            var i = FirstNotBefore(node.Items, key, compare);
            if (node.Children is null)
            {
                return before + i;
            }

            foreach (var child in node.Children.AsSpan(0, i))
            {
                before += child.Count;
            }

            if (i == node.Children.Length)
            {
                return before;
            }

            node = node.Children[i];
        }
    }

    private int PlaceOf(Node node, T item) =>
        FirstNotBefore(node.Items, (item, _order), static (other, key) => key._order(other, key.item));

    private Node[] Insert(Node node, T item)
    {
        var i = PlaceOf(node, item);
        if (node.Children is null)
        {
            var replaced = i < node.Count && _order(node.Items[i], item) == 0 ? 1 : 0;
            T[] items = [.. node.Items.AsSpan(0, i), item, .. node.Items.AsSpan(i + replaced)];
            return items.Length <= MaxWidth ? [new(items)] : [new(items[..(MaxWidth / 2)]), new(items[(MaxWidth / 2)..])];
        }

        i = Math.Min(i, node.Children.Length - 1);
        var grown = node.Replacing(i, Insert(node.Children[i], item));
        return grown.Children is { Length: > MaxWidth } wide
            ? [Node.Over(wide[..(MaxWidth / 2)]), Node.Over(wide[(MaxWidth / 2)..])]
            : [grown];
    }

    // Thin nodes are not merged, only dropped when empty: the tree never gets deeper, and a restart rebuilds it.
    private Node Remove(Node node, T item)
    {
        var i = PlaceOf(node, item);
        if (i == node.Items.Length)
        {
            return node;
        }

        if (node.Children is null)
        {
            return _order(node.Items[i], item) == 0 ? new([.. node.Items.AsSpan(0, i), .. node.Items.AsSpan(i + 1)]) : node;
        }

        var child = Remove(node.Children[i], item);
        return child.Count > 0 ? node.Replacing(i, [child]) : node.Children.Length > 1 ? node.Replacing(i, []) : child;
    }

    /// <summary>A leaf holds items. A branch holds children, and in <see cref="Items"/> the last item of each.</summary>
    private sealed class Node(T[] items, Node[]? children, int count)
    {
        public Node(T[] items) : this(items, null, items.Length) { }

        public T[] Items { get; } = items;

        public Node[]? Children { get; } = children;

        public int Count { get; } = count;

        public static Node Over(Node[] children) =>
            new(Array.ConvertAll(children, child => child.Items[^1]), children, children.Sum(child => child.Count));

        public Node Replacing(int index, Node[] nodes)
        {
            var (old, middle) = (Children!, Over(nodes));
            return new(
                [.. Items.AsSpan(0, index), .. middle.Items, .. Items.AsSpan(index + 1)],
                [.. old.AsSpan(0, index), .. nodes, .. old.AsSpan(index + 1)],
                Count - old[index].Count + middle.Count);
        }
    }
}

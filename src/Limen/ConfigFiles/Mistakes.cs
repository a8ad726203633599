using Limen.Core;

namespace Limen.ConfigFiles;

/// <summary>Collects a file's mistakes, so that all of them show at once.</summary>
internal sealed class Mistakes(string fileName)
{
    /// <summary>More than anyone reads; a file with more is the wrong file.</summary>
    private const int MaxListed = 1000;

    private readonly List<(int Line, string Message)> _all = [];
    private readonly HashSet<Node> _faulty = [];

    public int Count => _all.Count;

    public void Add(Node at, string message)
    {
        _all.Add((at.Line, message));
        _faulty.Add(at);
        if (_all.Count == MaxListed)
        {
            throw Refusal();
        }
    }

    /// <summary>Marks a value whose mistakes were noted for its parts.</summary>
    public void Blame(Node node) => _faulty.Add(node);

    /// <summary>Whether this value, or an item of it, could not be read. What validation says of it then only follows.</summary>
    public bool Concern(Node node) => _faulty.Contains(node) || (node is ListNode list && list.Items.Any(_faulty.Contains));

    public string Cite(int line, string message) => line == 0 ? $"{fileName}: {message}" : $"{fileName}, line {line}: {message}";

    /// <summary>For a mistake after which nothing more can be read.</summary>
    public OperatorException Fatal(int line, string message)
    {
        _all.Add((line, message));
        return Refusal();
    }

    public OperatorException Refusal() => new(string.Join('\n', _all.Distinct().OrderBy(mistake => mistake.Line)
        .Select(mistake => Cite(mistake.Line, Text.Printable.Escape(mistake.Message)))
        .Append(Count < MaxListed ? "Nothing was changed." : $"Reading stopped at {MaxListed} mistakes. Nothing was changed.")));
}

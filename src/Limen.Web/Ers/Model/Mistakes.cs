using Limen.Core;

namespace Limen.Web.Ers.Model;

/// <summary>What is wrong with a document's fields, gathered so that the client sees it all at once.</summary>
internal sealed class Mistakes
{
    /// <summary>A body of ten megabytes could otherwise earn an answer of a hundred.</summary>
    private const int MostReported = 20;

    private readonly List<string> _missing = [];
    private readonly List<(string Field, string Message)> _wrong = [];

    public IReadOnlyList<string> Titles =>
    [
        .. _missing.Count == 0 ? [] : new[] { MissingTitle(_missing) },
        .. _wrong.Select(wrong => $"{wrong.Field}: {wrong.Message}"),
    ];

    public static string MissingTitle(IEnumerable<string> fields) =>
        $"Validation Error - Mandatory fields missing: [{string.Join(", ", fields)}]";

    public void Add(string field, string message)
    {
        if (_wrong.Count < MostReported)
        {
            _wrong.Add((field, message));
        }
    }

    /// <summary>A field that was sent with a bad value is not also missing.</summary>
    public void Missing(string field)
    {
        if (_missing.Count < MostReported && !_wrong.Exists(wrong => wrong.Field == field))
        {
            _missing.Add(field);
        }
    }

    public void ThrowIfAny()
    {
        if (_missing.Count + _wrong.Count > 0)
        {
            throw new InvalidDocumentException(Titles);
        }
    }
}

/// <summary>An ERS object has fields that are missing or not allowed. Each mistake names its field.</summary>
public sealed class InvalidDocumentException(IReadOnlyList<string> mistakes) : OperatorException(string.Join("; ", mistakes))
{
    public IReadOnlyList<string> Mistakes { get; } = mistakes;
}

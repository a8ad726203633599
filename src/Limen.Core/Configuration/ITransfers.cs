namespace Limen.Core.Configuration;

/// <summary>Reads and writes tables of endpoints, users, devices and device groups.</summary>
public interface ITransfers
{
    /// <summary>Reads the header of a CSV or .xlsx file. <paramref name="file"/> names it in messages.</summary>
    /// <exception cref="OperatorException">It is not a table of this kind.</exception>
    IImport Open(EntityKind kind, byte[] content, string file);

    /// <summary>The objects as CSV without secrets, in pieces, so that a large file is never held whole.</summary>
    IEnumerable<string> Export(EntityKind kind, ConfigSnapshot config, bool asTemplate);
}

/// <summary>A table that can be applied once.</summary>
public interface IImport
{
    /// <summary>What was assumed or left out, which the operator should see although it stops nothing.</summary>
    IEnumerable<string> Notes { get; }

    /// <exception cref="OperatorException">A row cannot be read. The message is that of <see cref="Refusal"/>.</exception>
    void Apply(ConfigEdit edit, Action<int> progress);

    /// <summary>Its message has a line for each mistake, with its place in the file, and then one that counts them.</summary>
    OperatorException Refusal(IReadOnlyList<Problem> problems);

    /// <summary>How many rows add, update and change nothing.</summary>
    string Summary(IReadOnlyList<Change> changes);
}

namespace Limen.Core.Audit;

/// <summary>Audit records, newest first, and where to go on if there may be older ones.</summary>
public sealed record AuditPage(IReadOnlyList<AuditRecord> Records, long? Next);

/// <summary>Reads the audit log a page at a time.</summary>
public interface IAuditHistory
{
    /// <summary>A page looks at no more records than these, so a filter that matches little cannot read the whole log.</summary>
    const int MaxSearched = 20_000;

    /// <param name="query">The filter, and the size of the page.</param>
    /// <param name="before">The <see cref="AuditPage.Next"/> of the page before; null for the newest.</param>
    AuditPage Page(AuditQuery query, long? before);
}

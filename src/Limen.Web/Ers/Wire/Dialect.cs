namespace Limen.Web.Ers.Wire;

/// <summary>The ways in which releases of ISE have spelt the API.</summary>
internal enum Dialect
{
    Json,
    Xml,

    /// <summary>Release 2.0: the media types and lists of 1.2, today's prefixes, and pages from 1.</summary>
    Release2,

    /// <summary>Release 1.2: pages from 0, symbols as error codes, and elements in a fixed order.</summary>
    Legacy,
}

namespace Limen.Web.Monitoring;

/// <summary>Which generation of ISE an answer is written like. The prefix of the path chooses.</summary>
internal enum Dialect
{
    /// <summary>ISE 1.x, under /ise/mnt/ and /ise/mnt/api/.</summary>
    Legacy,

    /// <summary>ISE 2.x and 3.x, under /admin/API/mnt/.</summary>
    Modern,
}

/// <summary>Something that exists once for each dialect.</summary>
internal sealed class PerDialect<T>(Func<Dialect, T> make)
{
    private readonly T _legacy = make(Dialect.Legacy);
    private readonly T _modern = make(Dialect.Modern);

    public T this[Dialect dialect] => dialect == Dialect.Legacy ? _legacy : _modern;
}

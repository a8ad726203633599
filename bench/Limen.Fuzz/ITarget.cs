namespace Limen.Fuzz;

/// <summary>A family of parsers, and what must be true of them whatever they are given.</summary>
internal interface ITarget
{
    /// <summary>Well-formed inputs for the fuzzer to start from.</summary>
    IEnumerable<byte[]> Seeds { get; }

    /// <summary>Any exception that leaves it is a finding.</summary>
    void Run(byte[] input);
}

using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>Whether a directory works, and what happened at each step.</summary>
public sealed record DirectoryTest(bool Works, IReadOnlyList<string> Lines);

/// <summary>Goes through a login's steps on every server of a directory.</summary>
public interface IDirectoryTester
{
    /// <exception cref="OperatorException">Too many tests are running.</exception>
    Task<DirectoryTest> TestAsync(LdapDirectory directory, string? user, Secret? password);
}

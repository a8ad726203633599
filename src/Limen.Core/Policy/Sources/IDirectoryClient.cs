using Limen.Core.Attempts;
using Limen.Core.Collections;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>What a directory said about a user.</summary>
public sealed record DirectoryAnswer
{
    public const string Groups = "ExternalGroups";

    /// <summary>
    /// An attempt notes under this name which attributes were asked for, so that a replay can tell absent from unknown.
    /// </summary>
    internal const string Fetched = "(fetched)";

    /// <summary>And this, if the directory did not know the user.</summary>
    internal static readonly NamedValue NoSuchUser = new("(known)", "no");

    /// <summary>
    /// Null if all is well. <see cref="Step.UnknownIdentity"/> lets a sequence go on, <see cref="Step.DirectoryUnreachable"/>
    /// is a failure of the process, and any other reason refuses the user.
    /// </summary>
    public Step? Failure { get; init; }

    public string? Detail { get; init; }

    /// <summary>
    /// The user's <see cref="Groups"/>, each in every spelling that conditions may use, and configured attributes.
    /// </summary>
    public ValueList<NamedValue> Facts { get; init; }

    /// <summary>The MD4 hash of the password, if the directory keeps and reveals it. MS-CHAPv2 needs it.</summary>
    public byte[]? NtHash { get; init; }
}

/// <summary>Asks directories. It never blocks its caller, and answers within the directory's time limit.</summary>
public interface IDirectoryClient
{
    /// <summary>
    /// Finds the user and checks that the account is usable; with a password, which is never empty, checks that too.
    /// </summary>
    Task<DirectoryAnswer> AskAsync(LdapDirectory directory, string userName, Secret? password);
}

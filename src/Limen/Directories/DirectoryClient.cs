using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Core.Policy;

namespace Limen.Directories;

internal sealed class DirectoryClient : IDirectoryClient
{
    public Task<DirectoryAnswer> AskAsync(LdapDirectory directory, string userName, Secret? password) =>
        Task.FromResult(new DirectoryAnswer { Failure = Step.DirectoryUnreachable, Detail = "this release has no LDAP client" });
}

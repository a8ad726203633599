using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Core.Policy;

namespace Limen.Directories;

/// <summary>Goes through a login's steps on every server of a directory, and says what works.</summary>
internal sealed class DirectoryCheck(LdapDirectory directory, TimeProvider time, Action<string> say)
{
    public bool Run(string? user, Secret? password)
    {
        var works = true;
        foreach (var url in directory.Servers)
        {
            say(url);
            try
            {
                using var link = new LdapLink(directory, url);
                var limit = TimeSpan.FromSeconds(directory.TimeoutSeconds);
                link.Within(limit, time, () => FindBases(link), Report);
                if (user is not null && !Show(link.Within(limit, time, () => Lookup(user, password).Run(link, Report)), password))
                {
                    // Each further server would count the wrong password against the account again.
                    return false;
                }
            }
            catch (DirectoryException e)
            {
                Report($"FAILED: {e.Message}.");
                works = false;
            }
        }

        return works;
    }

    private UserLookup Lookup(string user, Secret? password) => new(directory, user, password, time.GetUtcNow());

    private bool FindBases(LdapLink link)
    {
        string[] bases = [directory.BaseDn, GroupSearch.BaseOf(directory)];
        foreach (var dn in bases.Distinct(StringComparer.OrdinalIgnoreCase))
        {
            Report(link.HasEntry(dn) ? $"Read {dn}." : throw new DirectoryException($"{dn} does not exist, or may not be read"));
        }

        return true;
    }

    private bool Show(DirectoryAnswer answer, Secret? password)
    {
        if (answer.Failure is { } failure)
        {
            Report($"REFUSED: {(int)failure} {FailureReasons.Find((int)failure)?.Text}: {answer.Detail}.");
            return false;
        }

        Report("The account is usable.");
        if (password is null && directory.NtHashAttribute is { } attribute)
        {
            Report(answer.NtHash is null ? $"No NT hash can be read from {attribute}, so MSCHAPv2 fails." : "It has an NT hash.");
        }

        Report(answer.Facts.Count == 0 ? "It has no groups." : "Conditions can test:");
        foreach (var fact in answer.Facts)
        {
            Report($"  {directory.Name}:{fact.Name} equals {fact.Value}");
        }

        return true;
    }

    private void Report(string step) => say($"  {step}");
}

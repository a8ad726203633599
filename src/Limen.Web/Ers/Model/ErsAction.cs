using Limen.Web.Ers.Calls;

namespace Limen.Web.Ers.Model;

/// <summary>One call of a resource.</summary>
/// <param name="Method">Any but GET needs one of the resource's writers.</param>
/// <param name="Path">What follows the resource's own path. One segment may be an argument in braces.</param>
/// <param name="Verb">The middle of the operation's name in errors and in the audit log.</param>
/// <param name="Serve">Answers it.</param>
internal sealed record ErsAction(string Method, string Path, string Verb, Func<ErsRequest, Task> Serve)
{
    public string[] Segments { get; } = Path.Split('/', StringSplitOptions.RemoveEmptyEntries);
}

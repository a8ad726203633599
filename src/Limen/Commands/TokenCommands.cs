using System.CommandLine;
using Limen.Core.Administrators;

namespace Limen.Commands;

internal static class TokenCommands
{
    public static Command Create() => new("token", "The tokens that may send posture reports, and do nothing else")
    {
        Add(),
        EntityVerbs.List<PostureToken>(("NAME", (token, _) => token.Name), ("CREATED", (token, _) => $"{token.CreatedAt:u}")),
        EntityVerbs.Remove<PostureToken>(),
    };

    private static Verb Add()
    {
        var name = Inputs.Word("NAME", "Who will use it, for the audit log");
        return new("add", "Make a token and print it, this once", [name], async call =>
        {
            var (token, text) = PostureToken.Make(call.Get(name), call.Time.GetUtcNow().UtcDateTime);
            await call.ChangeAsync(edit => edit.Put(token), createDirectory: true);

            // The token is alone on standard output, so that a script can capture it.
            call.Terminal.Error.WriteLine($"Added the token {token.Name}. Copy it now: it cannot be shown again.");
            call.Terminal.Out.WriteLine(text);
        });
    }
}

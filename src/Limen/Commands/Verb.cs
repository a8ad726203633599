using System.CommandLine;

namespace Limen.Commands;

/// <summary>A command that does something, as opposed to one that only groups others.</summary>
internal sealed class Verb : Command
{
    public Verb(string name, string description, IEnumerable<Symbol> inputs, Func<Call, Task> run) : base(name, description)
    {
        Run = run;
        foreach (var input in inputs)
        {
            if (input is Argument argument)
            {
                Add(argument);
            }
            else
            {
                Add((Option)input);
            }
        }
    }

    public Func<Call, Task> Run { get; }

    /// <summary>The words that lead to a command, such as <c>device add</c>.</summary>
    public static IEnumerable<string> PathOf(Command command) =>
        command.Parents.FirstOrDefault() is Command parent ? PathOf(parent).Append(command.Name) : [];
}

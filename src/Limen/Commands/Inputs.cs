using System.CommandLine;

namespace Limen.Commands;

/// <summary>Short ways to declare a command's arguments and flags.</summary>
internal static class Inputs
{
    public static Argument<string> Word(string name, string help) => new(name) { Description = help };

    public static Argument<string[]> Words(string name, string help) =>
        new(name) { Description = help, Arity = ArgumentArity.OneOrMore };

    public static Option<string> Flag(string name, string valueName, string help) =>
        new(name) { Description = help, HelpName = valueName };

    public static Option<bool> Switch(string name, string help) => new(name) { Description = help };

    public static Option<string> SecretFlag(string name, string help) =>
        Flag(name, "TEXT", $"{help}. If left out, it is asked for, or read from standard input");
}

using System.CommandLine;
using Limen.Settings;

namespace Limen.Commands;

/// <summary>Offers settings as flags. Their text is parsed later, by the same code as variables and the settings file.</summary>
internal static class SettingFlags
{
    private const string FileFlag = "--settings";

    public static Option For(Setting setting, bool recursive = false) => new SettingFlag(setting) { Recursive = recursive };

    public static Option File() => new Option<string>(FileFlag)
    {
        Description = $"The settings file. Default: {SettingsFile.DefaultName} in the data directory",
        HelpName = "FILE",
        Recursive = true,
    };

    /// <summary>What <paramref name="imposed"/> returns for a setting counts as its flag.</summary>
    public static SettingValues Resolve(ParseResult parsed, Terminal terminal, Func<Setting, string?>? imposed = null) =>
        SettingValues.Resolve(
            setting => imposed?.Invoke(setting) ?? TextOf(parsed, setting), terminal.Variable, NamedFile(parsed));

    public static string? NamedFile(ParseResult parsed) => parsed.GetValue<string>(FileFlag);

    public static string? TextOf(ParseResult parsed, Setting setting)
    {
        var flag = parsed.CommandResult.Command.Options.Concat(parsed.RootCommandResult.Command.Options)
            .OfType<SettingFlag>()
            .FirstOrDefault(option => option.Name == setting.Flag);
        return flag is null ? null : parsed.GetValue(flag);
    }

    private sealed class SettingFlag : Option<string>
    {
        public SettingFlag(Setting setting) : base(setting.Flag)
        {
            (Description, HelpName) = (setting.Help, setting.ValueName);
            Arity = setting.IsSwitch ? ArgumentArity.ZeroOrOne
                : setting.IsList ? ArgumentArity.OneOrMore : ArgumentArity.ExactlyOne;
            CustomParser = result =>
                result.Tokens.Count == 0 ? "true" : string.Join(',', result.Tokens.Select(token => token.Value));
        }
    }
}

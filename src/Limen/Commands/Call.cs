using System.CommandLine;
using Limen.Access;
using Limen.Core;
using Limen.Core.Audit;
using Limen.Core.Configuration;
using Limen.Settings;
using Limen.Storage;
using Limen.Storage.Configuration;
using Microsoft.Extensions.Logging.Abstractions;

namespace Limen.Commands;

/// <summary>One run of a command: what was typed, and the way to the installation that it concerns.</summary>
internal sealed class Call(ParseResult parsed, Terminal terminal, CancellationToken stop)
{
    public ParseResult Parsed => parsed;

    public Terminal Terminal => terminal;

    /// <summary>Stops a server, as a signal does.</summary>
    public CancellationToken Stop => stop;

    public TimeProvider Time { get; } = TimeProvider.System;

    public SettingValues Settings => field ??= SettingFlags.Resolve(parsed, terminal);

    public bool HasData => DataDirectory.IsInstalled(Settings.Get(Known.Data)) || Settings.Get(Known.Database)?.IsShared == true;

    /// <summary>The command's words, such as <c>device add</c>, for the audit log.</summary>
    public string Action => string.Join(' ', Verb.PathOf(parsed.CommandResult.Command));

    public static Actor Actor => new(Environment.UserName, "command line");

    public static T Parse<T>(string source, string text, Func<string, T> parse)
    {
        try
        {
            return parse(text);
        }
        catch (FormatException exception)
        {
            throw new OperatorException($"{source}: {exception.Message}.", exception);
        }
    }

    public T Get<T>(Argument<T> argument) => parsed.GetRequiredValue(argument);

    public T? Get<T>(Option<T> flag) => parsed.GetValue(flag);

    public T? Get<T>(Option<string> flag, Func<string, T> parse) where T : struct =>
        Get(flag) is { } text ? Parse(flag.Name, text, parse) : null;

    public string GetSecret(Option<string> flag, string what) => Get(flag) ?? terminal.ReadSecret(what, flag.Name);

    /// <summary>Only a command that adds something may make the directory, so that a mistyped path does not look empty.</summary>
    public DataDirectory OpenData(bool create = false) => create || HasData
        ? DataDirectory.Open(Settings.Get(Known.Data)).On(Settings.Get(Known.Database))
        : throw new OperatorException(
            $"There is no Limen data in {Path.GetFullPath(Settings.Get(Known.Data))}, or this user may not read it; "
            + "name the data directory with --data.");

    public ConfigStore OpenConfig(bool create = false) =>
        ConfigStore.Open(OpenData(create), RadiusVocabulary.Instance, Time, NullLogger.Instance);

    public ConfigSnapshot ReadConfig()
    {
        using var store = OpenConfig();
        return store.Current;
    }

    public async Task<IReadOnlyList<Change>> ChangeAsync(Action<ConfigEdit> change, bool createDirectory = false)
    {
        using var store = OpenConfig(createDirectory);
        return await store.ChangeAsync(Actor, Action, change);
    }
}

using Limen.Core;

namespace Limen.Settings;

/// <summary>The settings in force: a flag beats a variable, which beats the settings file, which beats the default.</summary>
internal sealed class SettingValues
{
    public const string FileVariable = "LIMEN_SETTINGS";

    private readonly Dictionary<Setting, object?> _given = [];
    private readonly List<string> _errors = [];

    private SettingValues() { }

    /// <summary>Reads all three sources, and reports every mistake in them at once.</summary>
    /// <param name="flag">The text of a setting's flag, or null if it was not given.</param>
    /// <param name="variable">Looks up an environment variable.</param>
    /// <param name="file">The settings file, or null for the one in the data directory, if there is one.</param>
    public static SettingValues Resolve(Func<Setting, string?> flag, Func<string, string?> variable, string? file)
    {
        var values = new SettingValues();
        foreach (var setting in Known.All)
        {
            values.Offer(setting, flag(setting), setting.Flag);
            values.Offer(setting, variable(setting.Variable), setting.Variable);
        }

        values.OfferFile(file ?? variable(FileVariable));
        return values._errors.Count == 0 ? values : throw new OperatorException(string.Join('\n', values._errors));
    }

    public bool IsGiven(Setting setting) => _given.ContainsKey(setting);

    public T Get<T>(Setting<T> setting) => _given.TryGetValue(setting, out var value) ? (T)value! : setting.Default;

    /// <summary>Replaces a setting's default. A value that was given stays.</summary>
    public void Prefer<T>(Setting<T> setting, T value) => _given.TryAdd(setting, value);

    private void OfferFile(string? named)
    {
        var path = named ?? Path.Combine(Get(Known.Data), SettingsFile.DefaultName);
        if (named is null && !File.Exists(path))
        {
            return;
        }

        foreach (var (setting, text) in SettingsFile.Read(path, _errors))
        {
            var source = $"{path}: {setting.Name}";
            if (setting != Known.Data)
            {
                Offer(setting, text, source);
            }
            else if (named is null)
            {
                _errors.Add(
                    $"{source}: a file in the data directory cannot move it; use --data, or name the file with --settings.");
            }
            else
            {
                // From the file's place, so that the server and the commands agree wherever they are run.
                Offer(setting, text.Length == 0 ? text : Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!, text),
                    source);
            }
        }
    }

    private void Offer(Setting setting, string? text, string source)
    {
        try
        {
            if (text is not null)
            {
                _given.TryAdd(setting, setting.Parse(text));
            }
        }
        catch (FormatException exception)
        {
            _errors.Add($"{source}: {exception.Message}.");
        }
    }
}

namespace Limen.Settings;

/// <summary>One setting. Its name is the key in the settings file, and gives the flag and the variable.</summary>
internal abstract class Setting(string name, string valueName, string help)
{
    public string Name => name;

    public string Flag => $"--{name}";

    public string Variable => $"LIMEN_{name.ToUpperInvariant().Replace('-', '_')}";

    /// <summary>What the help calls the value, such as <c>DIR</c>.</summary>
    public string ValueName => valueName;

    public string Help => help;

    /// <summary>Whether the flag alone means true.</summary>
    public abstract bool IsSwitch { get; }

    /// <summary>Whether the flag may be repeated, and the key may hold an array.</summary>
    public abstract bool IsList { get; }

    /// <exception cref="FormatException">The text is not a value of this setting.</exception>
    public abstract object? Parse(string text);
}

internal sealed class Setting<T>(string name, string valueName, string help, T fallback, Func<string, T> parse)
    : Setting(name, valueName, help)
{
    public T Default => fallback;

    public override bool IsSwitch => typeof(T) == typeof(bool);

    public override bool IsList => typeof(T).IsArray;

    public override object? Parse(string text) => parse(text);
}

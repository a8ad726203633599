using Limen.Core.Configuration;

namespace Limen.ConfigFiles;

/// <summary>A file being read into an edit.</summary>
internal sealed record Reading(ConfigEdit Edit, Mistakes Mistakes, Func<string, string?> Variable);

/// <summary>How the values of one field are spelled in a file.</summary>
internal abstract class Codec
{
    public abstract Node Write(object value, ConfigSnapshot config);

    /// <summary>The value, or null after noting a mistake. <paramref name="present"/> is what the installation has now.</summary>
    public object? TryRead(string key, Node node, object? present, Reading reading)
    {
        try
        {
            return Read(key, node, present, reading);
        }
        catch (FormatException e)
        {
            reading.Mistakes.Add(node, $"{key}: {e.Message}");
            return null;
        }
    }

    /// <exception cref="FormatException">The node is no such value.</exception>
    protected abstract object Read(string key, Node node, object? present, Reading reading);

    protected static string TextOf(Node node) => (node as TextNode)?.Text ?? throw new FormatException("expected a single value");
}

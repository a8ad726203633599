namespace Limen.Commands;

/// <summary>Spells commands so that they can be pasted into the shell that started this one.</summary>
internal static class Shell
{
    /// <summary>
    /// What a wrapper script says that it is called; else <c>limen</c> if that finds this program; else the <c>dotnet run</c> or
    /// the path that does.
    /// </summary>
    public static string Program => Environment.GetEnvironmentVariable("LIMEN_COMMAND") is { Length: > 0 } wrapper
        ? wrapper
        : Spell(Environment.ProcessPath ?? "", AppContext.BaseDirectory, Environment.GetEnvironmentVariable("PATH"));

    public static string Quote(string word) =>
        word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "-_./:@=+,".Contains(c)) ? word
        : OperatingSystem.IsWindows() ? $"\"{word}\""
        : $"'{word.Replace("'", @"'\''")}'";

    /// <summary>The path from the working directory if it lies below that, and otherwise in full. A service works in /.</summary>
    public static string Path(string path)
    {
        var relative = System.IO.Path.GetRelativePath(Environment.CurrentDirectory, path);
        var isBelow = !relative.StartsWith("..", StringComparison.Ordinal) && Environment.CurrentDirectory != "/";
        return Quote(isBelow ? relative : System.IO.Path.GetFullPath(path));
    }

    public static string Spell(string processPath, string baseDirectory, string? searchPath)
    {
        var name = System.IO.Path.GetFileName(processPath);
        var onPath = (searchPath ?? "").Split(System.IO.Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Select(directory => new FileInfo(System.IO.Path.Combine(directory, name)))
            .FirstOrDefault(file => file.Exists);
        var isHosted = System.IO.Path.GetFileNameWithoutExtension(name) == "dotnet";
        if (!isHosted
            && onPath is not null && (onPath.ResolveLinkTarget(returnFinalTarget: true) ?? onPath).FullName == processPath)
        {
            return "limen";
        }

        // A build lands in artifacts/bin/Limen/CONFIGURATION of the source tree.
        var project = System.IO.Path.GetFullPath("../../../../src/Limen", baseDirectory);
        return isHosted ? $"dotnet {Path(System.IO.Path.Combine(baseDirectory, "limen.dll"))}"
            : File.Exists(System.IO.Path.Combine(project, "Limen.csproj")) ? $"dotnet run --project {Path(project)} --"
            : Quote(processPath);
    }
}

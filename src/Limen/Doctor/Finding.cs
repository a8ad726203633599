namespace Limen.Doctor;

internal enum Verdict
{
    Fine,
    Warning,
    Failure,
}

/// <summary>One thing that a check found. All but the fine ones say what to do.</summary>
internal sealed record Finding
{
    private Finding(Verdict verdict, string text, string? remedy) => (Verdict, Text, Remedy) = (verdict, text, remedy);

    public Verdict Verdict { get; }

    public string Text { get; }

    public string? Remedy { get; }

    public static Finding Fine(string text) => new(Verdict.Fine, text, null);

    public static Finding Warning(string text, string remedy) => new(Verdict.Warning, text, remedy);

    public static Finding Failure(string text, string remedy) => new(Verdict.Failure, text, remedy);

    /// <summary>A message for the operator that names no remedy of its own gets <paramref name="otherwise"/>.</summary>
    public static Finding Failure(Exception refusal, string otherwise) => refusal.Message.Split("; ") switch
    {
        [.. var cause and [_, ..], [var initial, .. var rest]] =>
            Failure($"{string.Join("; ", cause)}.", $"{char.ToUpperInvariant(initial)}{rest}"),
        _ => Failure(refusal.Message, otherwise),
    };

    public static Finding NeedsConfiguration(string what) =>
        Warning($"{what} were not checked, since the configuration cannot be read.", "Mend the database first.");
}

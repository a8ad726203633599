using Limen.Core.Configuration;

namespace Limen.Core.Attempts;

/// <summary>
/// An operator's own words for a failure reason, named after its id. It holds only what differs from the shipped text, so an
/// upgrade keeps the edit and still improves the rest.
/// </summary>
public sealed record ReasonEdit : Entity
{
    /// <summary>Every FailureReasons answer carries the text, so it stays about a page long.</summary>
    public const int MaxTextLength = 2000;

    public string? Cause { get; init; }

    public string? Resolution { get; init; }

    public static ReasonEdit? Find(int reasonId, ConfigSnapshot config) => config.All<ReasonEdit>().Find($"{reasonId}");

    /// <summary>Makes a reason read as given. The shipped text removes the edit.</summary>
    public static void Set(ConfigEdit edit, FailureReason wanted)
    {
        var shipped = FailureReasons.Find(wanted.Id) ?? throw new OperatorException($"There is no failure reason {wanted.Id}.");
        var present = Find(wanted.Id, edit.Config);
        if (wanted != shipped)
        {
            edit.Put((present ?? new() { Name = $"{wanted.Id}" }) with
            {
                Cause = wanted.Cause == shipped.Cause ? null : wanted.Cause,
                Resolution = wanted.Resolution == shipped.Resolution ? null : wanted.Resolution,
            });
        }
        else if (present is not null)
        {
            edit.Delete(present);
        }
    }

    internal override void Validate(Validator check)
    {
        foreach (var (field, text) in new[] { ("cause", Cause), ("resolution", Resolution) })
        {
            check.Required(field, text is not "");
            check.Text(field, text, MaxTextLength, multiline: true);
        }
    }
}

namespace Limen.Core.Configuration;

/// <summary>One configured object: a user, a device, a policy set. Its name is unique in its kind, ignoring case.</summary>
public abstract record Entity
{
    public const int MaxDescriptionLength = 1024;
    public const int MaxExtrasBytes = 16_384;

    /// <summary>Left empty on a new object; <see cref="ConfigEdit.Put"/> chooses one.</summary>
    public Guid Id { get; init; }

    public virtual string Name { get; init; } = "";

    public string? Description { get; init; }

    /// <summary>
    /// ISE's fields that Limen keeps for the clients that set them but does not act on, as a JSON object in the shape of the
    /// ERS API. It is sealed, because SNMP communities and the like are among them.
    /// </summary>
    public Secret? Extras { get; init; }

    /// <summary>The objects that this one uses, and that therefore cannot be deleted.</summary>
    internal virtual IEnumerable<Guid> References => [];

    internal virtual int CompareName(Entity other) => string.Compare(Name, other.Name, StringComparison.OrdinalIgnoreCase);

    /// <summary>Fills in what the server keeps for itself, such as the date of the change.</summary>
    internal virtual Entity Stamp(Entity? before, ConfigEdit edit) => this;

    /// <summary>Called once it is deleted, to free the objects that use it without an operator having said so.</summary>
    internal virtual void Release(ConfigEdit edit) { }

    /// <summary>Whether changing it can make the objects that use it invalid, so that they are checked again.</summary>
    internal virtual bool ShapesItsUsers => false;

    /// <summary>Reports every mistake, judged against the configuration as it would be after the whole change.</summary>
    internal abstract void Validate(Validator check);

    /// <summary>Called on the old version of an object that is replaced or deleted.</summary>
    internal virtual void ValidateLeaving(Validator check) { }
}

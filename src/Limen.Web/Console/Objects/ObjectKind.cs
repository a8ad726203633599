using Limen.Core.Configuration;

namespace Limen.Web.Console.Objects;

/// <summary>What a cell of a list shows. With a <paramref name="Tone"/>, even an empty one, it is a badge.</summary>
internal sealed record Cell(string? Text, string? Url = null, string? Tone = null)
{
    public static implicit operator Cell(string? text) => new(text);
}

/// <summary>Something to do to every ticked row, perhaps with the group that was chosen beside the buttons.</summary>
internal sealed record BulkAction(string Label, string Done, Func<Entity, Guid, Entity> Apply, bool TakesGroup = false);

/// <summary>How one kind of object is listed and edited. The pages know no kind but through this.</summary>
internal abstract class ObjectKind(Type type, string path, string title, string noun)
{
    public EntityKind Kind { get; } = EntityKind.Of(type);

    public string Path => path;

    public string Title => title;

    public string Noun => noun;

    /// <summary>What these objects are for, in a sentence.</summary>
    public abstract string Lead { get; }

    public virtual string NameHeading => "Name";

    /// <summary>The headings of the columns between the name and the description.</summary>
    public virtual IReadOnlyList<string> Headings => [];

    /// <summary>Besides deleting, which every kind has.</summary>
    public virtual IReadOnlyList<BulkAction> Actions => [];

    /// <summary>The plainest header of a file to import, or null if the kind has no import and export.</summary>
    public virtual string? FileHeader => null;

    public string UrlOf(Entity entity) => $"{path}/{entity.Id}";

    /// <summary>A page that tells what the object did, if there is one.</summary>
    public virtual string? TimelineOf(Entity entity) => null;

    /// <summary>The groups that the list can be narrowed to, and that actions can take.</summary>
    public virtual IReadOnlyList<Entity> Groups(ConfigSnapshot config) => [];

    /// <summary>What was typed into the search box, as names spell it.</summary>
    public virtual string Spell(string search) => search;

    /// <summary>The one object that a search means by something other than its name.</summary>
    public virtual Entity? Identify(string search, ConfigSnapshot config) => null;

    public abstract Entity Blank(ConfigSnapshot config);

    public abstract Cell[] CellsOf(Entity entity, ConfigSnapshot config);

    public abstract Section[] FormOf(Entity entity, ConfigSnapshot config);

    /// <summary>Called when all inputs have been read.</summary>
    public virtual Entity Finish(Entity entity) => entity;
}

internal abstract class ObjectKind<T>(string path, string title, string noun) : ObjectKind(typeof(T), path, title, noun)
    where T : Entity, new()
{
    /// <summary>Makes the inputs of this kind's form.</summary>
    protected Inputs<T> Ask { get; } = new();

    public override Entity Blank(ConfigSnapshot config) => new T();

    public sealed override Cell[] CellsOf(Entity entity, ConfigSnapshot config) => Cells((T)entity, config);

    public sealed override Section[] FormOf(Entity entity, ConfigSnapshot config) => Form((T)entity, config);

    protected static BulkAction Action(string label, string done, Func<T, Guid, T> apply, bool takesGroup = false) =>
        new(label, done, (entity, group) => apply((T)entity, group), takesGroup);

    protected static string? NameOf(Guid? id, ConfigSnapshot config) => id is { } known ? config.Find(known)?.Name : null;

    /// <summary>How many objects use this one, leading to them in the list at <paramref name="list"/>.</summary>
    protected static Cell Members<TMember>(T group, ConfigSnapshot config, string list) where TMember : Entity =>
        config.All<TMember>().Using(group.Id).Count is > 0 and var count
            ? new Cell($"{count:N0}", $"{list}?in={group.Id}")
            : new Cell("0");

    protected abstract Cell[] Cells(T entity, ConfigSnapshot config);

    protected abstract Section[] Form(T entity, ConfigSnapshot config);
}

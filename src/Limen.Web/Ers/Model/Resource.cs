using System.Text.Json.Nodes;
using Limen.Core.Administrators;
using Limen.Core.Configuration;

namespace Limen.Web.Ers.Model;

/// <summary>How a request's fields combine with the object that is there.</summary>
internal enum WriteMode
{
    /// <summary>An optional field that is left out returns to its default.</summary>
    Replace,

    /// <summary>Only the fields that are sent change, at any depth. A list is replaced whole.</summary>
    Merge,
}

/// <summary>
/// Describes one ERS resource. Objects travel as documents: JSON objects that hold <c>id</c>, <c>name</c>, <c>description</c>
/// and the <see cref="Fields"/>, each with its own JSON type and none null. JSON and XML are two spellings of a document.
/// </summary>
internal abstract class Resource
{
    /// <summary>Null if its objects are not in the configuration. It then lists and finds them itself.</summary>
    public abstract EntityKind? Kind { get; }

    /// <summary>The segment after <c>/ers/config/</c>, and the XML root.</summary>
    public abstract string Path { get; }

    public abstract string JsonRoot { get; }

    /// <summary>The first label of the XML namespace, and the middle of the media type.</summary>
    public virtual string Namespace => "identity";

    /// <summary>The newest version is 1.this.</summary>
    public abstract int MinorVersion { get; }

    /// <summary>Whether release 1.2 had it, so that version 1.0 means the legacy dialect.</summary>
    public virtual bool IsLegacy => false;

    /// <summary>One sentence for the SDK page.</summary>
    public abstract string Summary { get; }

    /// <summary>The roles that may write. Nobody may if there are none.</summary>
    public virtual Role[] Writers => [Role.ErsAdmin];

    /// <summary>Whether objects can be created, updated and deleted, and not only changed by <see cref="Actions"/>.</summary>
    public virtual bool IsEditable => Writers.Length > 0;

    /// <summary>What to tell a client that tries to write all the same, if there is another way.</summary>
    public virtual string? WhyReadOnly => null;

    public virtual WriteMode PutMode => WriteMode.Replace;

    public virtual bool TakesBulk => false;

    /// <summary>Whether rows of a JSON list say <c>"description":""</c> when there is none.</summary>
    public virtual bool RowsAlwaysDescribed => true;

    /// <summary>The status for a name that is taken. ISE's differs by resource, and clients rely on it.</summary>
    public virtual int DuplicateStatus => 400;

    /// <summary>The fields after id, name and description, in their XML order.</summary>
    public abstract IReadOnlyList<ErsField> Fields { get; }

    /// <summary>The whole document as one group.</summary>
    public ErsField Shape => field ??= ErsField.Group(
        Path,
        Summary,
        [ErsField.Text("id") with { ReadOnly = true }, NameField, DescriptionField, .. Fields]);

    public IReadOnlyList<FilterKey> FilterKeys => field ??=
    [
        NameKey,
        new("description", (entity, _) => [entity.Description]) { Sortable = true },
        .. OwnFilterKeys,
    ];

    /// <summary>The calls that it has besides those that every resource has.</summary>
    public virtual IReadOnlyList<ErsAction> Actions => [];

    /// <summary>The body of a request that creates an object on a new server.</summary>
    public abstract string Example { get; }

    protected virtual ErsField NameField => ErsField.Text("name", "Unique, ignoring case.") with { Required = true };

    protected virtual ErsField DescriptionField => ErsField.Text("description", "Free text.");

    protected virtual FilterKey NameKey => new("name", (entity, _) => [entity.Name]) { IsName = true, Sortable = true };

    protected virtual IEnumerable<FilterKey> OwnFilterKeys => [];

    public virtual string DuplicateTitle(string name) => $"{name} already exists";

    /// <summary>What ERS calls the field that a <see cref="Problem"/> names.</summary>
    public virtual string ErsName(string field) => field;

    /// <summary>
    /// What a list shows, in order of name. If it is not the whole table, a filter cannot use the table's indexes.
    /// </summary>
    public virtual IReadOnlyList<Entity> Listed(ConfigSnapshot config) => config.All(Kind!).Entities;

    public Table? TableIn(ConfigSnapshot config) => Kind is null ? null : config.All(Kind);

    /// <summary>Whether it is of this kind, and not one that the resource only shows.</summary>
    public bool Owns(Entity entity) => entity.GetType() == Kind?.Type;

    /// <summary>The id that clients know the object by.</summary>
    public virtual string IdOf(Entity entity) => entity.Id.ToString();

    /// <summary>The object with an id as <see cref="IdOf"/> gives it.</summary>
    public virtual Entity? Find(ConfigSnapshot config, string id) =>
        Guid.TryParse(id, out var parsed) ? Find(config, parsed) : null;

    public virtual Entity? Find(ConfigSnapshot config, Guid id) => config.All(Kind!).Find(id);

    public virtual Entity? FindByName(ConfigSnapshot config, string name) => config.All(Kind!).Find(NameKey.Canonical(name));

    /// <summary>
    /// The object as a document, with its secrets in clear: pass it through <see cref="Documents.Mask"/> to show it.
    /// </summary>
    public JsonObject Describe(Entity entity, ConfigSnapshot config)
    {
        var own = ToDocument(entity, config);
        (own["id"], own["name"], own["description"]) = (IdOf(entity), entity.Name, entity.Description);
        var extras = entity.Extras is { } stored ? JsonNode.Parse(stored.Utf8)!.AsObject() : null;
        return Documents.Complete(Shape, extras is null ? own : Documents.Merge(extras, own));
    }

    /// <summary>Puts an object into the edit and returns it.</summary>
    /// <param name="sent">The request's fields, as loosely typed as clients send them.</param>
    /// <param name="existing">The object to change, or null to make one.</param>
    /// <param name="mode">How to combine the two.</param>
    /// <param name="edit">The change that this is a part of.</param>
    /// <param name="id">For a new object, an id to keep.</param>
    /// <exception cref="InvalidDocumentException">Fields are missing or have values that are not allowed.</exception>
    public Entity Apply(JsonObject sent, Entity? existing, WriteMode mode, ConfigEdit edit, Guid id = default)
    {
        var mistakes = new Mistakes();
        var given = DocumentReader.Read(Shape, Prepare(sent), mistakes);
        var old = existing is null ? [] : Describe(existing, edit.Config);
        Documents.RestoreMasked(Shape, given, old);

        // Complete empties what it is handed, and the submission still needs what was given.
        var document = Documents.Complete(Shape, Documents.Merge(mode == WriteMode.Merge ? old : [], given));
        Documents.CheckRequired(Shape, document, mistakes);
        mistakes.ThrowIfAny();

        var entity = FromDocument(new(document, given, edit, mistakes), existing);
        mistakes.ThrowIfAny();
        var extras = Documents.InertPart(Shape, document);
        return edit.Put(entity with
        {
            Id = existing?.Id ?? id,
            Description = document.Text("description"),
            Extras = extras is null ? null : new(extras.ToJsonString()),
        });
    }

    /// <summary>Mends a request whose shape clients disagree on, before it is read.</summary>
    protected virtual JsonObject Prepare(JsonObject sent) => sent;

    /// <summary>The fields that are not inert. A null stands for one that is unset.</summary>
    protected abstract JsonObject ToDocument(Entity entity, ConfigSnapshot config);

    protected abstract Entity FromDocument(Submission submission, Entity? existing);
}

/// <summary>A resource over one kind of object.</summary>
internal abstract class Resource<T> : Resource where T : Entity
{
    public sealed override EntityKind Kind => EntityKind.Of(typeof(T));

    protected static FilterKey Key(string name, Func<T, string?> value) => new(name, (entity, _) => [value((T)entity)]);

    protected static FilterKey Key(string name, Func<T, ConfigSnapshot, IEnumerable<string?>> values) =>
        new(name, (entity, config) => values((T)entity, config));

    protected abstract JsonObject Write(T entity, ConfigSnapshot config);

    /// <summary>
    /// The object that the submission describes. Its id, description and inert fields are filled in afterwards.
    /// </summary>
    protected abstract T Read(Submission submission, T? existing);

    protected override JsonObject ToDocument(Entity entity, ConfigSnapshot config) => Write((T)entity, config);

    protected sealed override Entity FromDocument(Submission submission, Entity? existing) => Read(submission, (T?)existing);
}

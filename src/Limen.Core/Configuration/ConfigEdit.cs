namespace Limen.Core.Configuration;

/// <summary>
/// One object's change. <paramref name="Before"/> is null for a new one, <paramref name="After"/> for a deleted one.
/// </summary>
public sealed record Change(Entity? Before, Entity? After)
{
    public Entity Entity => After ?? Before!;
}

/// <summary>
/// A change to any number of objects, which is validated as a whole and then applied whole or not at all.
/// The APIs, the command line and imports all go through it.
/// </summary>
public sealed class ConfigEdit(ConfigSnapshot original, DateTime now = default)
{
    private const int UsersNamed = 10;

    private readonly ConfigSnapshot _original = original;
    private readonly Dictionary<Guid, Change> _changes = [];

    /// <summary>The configuration with the changes made so far.</summary>
    public ConfigSnapshot Config { get; private set; } = original;

    /// <summary>The time of the change, in UTC.</summary>
    public DateTime Now => now;

    /// <summary>What differs from the original, without objects that were put back unchanged.</summary>
    public IReadOnlyList<Change> Changes => [.. _changes.Values.Where(change => change.Before != change.After)];

    /// <summary>Adds the object or replaces the one with its id, and returns it with its id.</summary>
    public T Put<T>(T entity) where T : Entity
    {
        if (entity.Id == Guid.Empty)
        {
            // Ids that rise with time keep a large import's writes together on disk.
            entity = entity with { Id = Guid.CreateVersion7() };
        }

        entity = (T)entity.Stamp(Original(entity), this);
        _changes[entity.Id] = new(Original(entity), entity);
        Config = Config.With(entity);
        return entity;
    }

    public void Delete(Entity entity)
    {
        _changes[entity.Id] = new(Original(entity), null);
        Config = Config.Without(entity);
        entity.Release(this);
    }

    /// <summary>The object with this name, made with defaults if there is none.</summary>
    public T Ensure<T>(string name) where T : Entity, new() => Config.All<T>().Find(name) ?? Put(new T { Name = name });

    /// <summary>Makes a part of the change that succeeds or fails by itself: if it throws, nothing of it stays.</summary>
    /// <exception cref="ConfigRefusedException">That part has mistakes.</exception>
    public void Alone(Action<ConfigEdit> change)
    {
        var trial = new ConfigEdit(Config, now);
        change(trial);
        if (trial.Validate() is { Count: > 0 } problems)
        {
            throw new ConfigRefusedException(problems);
        }

        foreach (var part in trial.Changes)
        {
            _changes[part.Entity.Id] = new(Original(part.Entity), part.After);
        }

        Config = trial.Config;
    }

    /// <summary>Every mistake in the change.</summary>
    public IReadOnlyList<Problem> Validate()
    {
        var problems = new List<Problem>();
        foreach (var change in Changes)
        {
            var check = new Validator(Config, change.Entity, problems);
            change.Before?.ValidateLeaving(check);
            if (change.After is null)
            {
                CheckDeletion(change.Entity, check);
            }
            else
            {
                CheckPut(change.Before, change.After, check);
            }
        }

        CheckUsers(problems);
        return problems;
    }

    // Only the policy's objects depend on what another holds, and they are few.
    private void CheckUsers(List<Problem> problems)
    {
        var changed = new Queue<Entity>(
            Changes.Where(change => change is { Before: not null, After.ShapesItsUsers: true }).Select(c => c.Entity));
        HashSet<Guid> seen = [.. Changes.Select(change => change.Entity.Id)];
        while (changed.TryDequeue(out var entity))
        {
            var kinds = EntityKind.All.Where(kind => kind.Type.Namespace == typeof(Policy.PolicySet).Namespace);
            foreach (var user in kinds.SelectMany(kind => Config.All(kind).Using(entity.Id)).Where(user => seen.Add(user.Id)))
            {
                user.Validate(new(Config, user, problems));
                changed.Enqueue(user);
            }
        }
    }

    private Entity? Original(Entity entity) => _original.All(EntityKind.Of(entity.GetType())).Find(entity.Id);

    private void CheckPut(Entity? before, Entity after, Validator check)
    {
        var kind = EntityKind.Of(after.GetType());
        after.Validate(check);
        check.Text("description", after.Description, Entity.MaxDescriptionLength, multiline: true);
        check.Secret("other fields", after.Extras, Entity.MaxExtrasBytes);
        if (before is null && _original.Find(after.Id) is { } holder)
        {
            check.Report(ProblemKind.Invalid, "id",
                $"{after.Id} is the id of the {EntityKind.Of(holder.GetType()).Label} '{holder.Name}'");
        }

        if (Config.All(kind).Namesakes(after).Count > 1)
        {
            check.Report(ProblemKind.Duplicate, "name", $"{after.Name} already exists");
        }

        if (before is not null && BuiltIns.Contains(before.Id) && before.Name != after.Name)
        {
            check.Report(ProblemKind.BuiltIn, "name", "it is built in and cannot be renamed");
        }
    }

    private void CheckDeletion(Entity entity, Validator check)
    {
        if (BuiltIns.Contains(entity.Id))
        {
            check.Report(ProblemKind.BuiltIn, "", "it is built in and cannot be deleted");
            return;
        }

        var users = EntityKind.All.Select(kind => (kind.Label, Entities: Config.All(kind).Using(entity.Id))).ToList();
        var count = users.Sum(kind => kind.Entities.Count);
        if (count > 0)
        {
            var names = users.SelectMany(kind => kind.Entities, (kind, user) => $"{kind.Label} '{user.Name}'").Take(UsersNamed);
            var more = count > UsersNamed ? $" and {count - UsersNamed} more" : "";
            check.Report(ProblemKind.InUse, "", $"it is still used by {string.Join(", ", names)}{more}");
        }
    }
}

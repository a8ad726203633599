using Limen.Core.Configuration;
using Limen.Text;

namespace Limen.ConfigFiles;

/// <summary>A top-level key of the file, which lists every object of one kind.</summary>
/// <param name="key">The key.</param>
/// <param name="blank">An object of the kind with every default.</param>
/// <param name="targets">For each of its keys that holds ids, the type of what they refer to.</param>
internal class Section(string key, Entity blank, params (string Key, Type Type)[] targets)
{
    public string Key => key;

    public EntityKind Kind { get; } = EntityKind.Of(blank.GetType());

    public Shape Shape { get; } = new(blank, targets);

    /// <summary>The keys that validation knows by another word.</summary>
    public (string Word, string Key)[] Synonyms { get; init; } = [];

    public virtual Node Write(ConfigSnapshot config) =>
        new ListNode([.. InOrder(config).Select(entity => Shape.Write(entity, config))]);

    /// <summary>Makes exactly the listed names exist, so that references are found whatever the file's order.</summary>
    public virtual IReadOnlyList<(Guid Id, MapNode Node)> Declare(Node node, Reading reading)
    {
        var (edit, mistakes, _) = reading;
        if (node is not ListNode list)
        {
            mistakes.Add(node, $"{Key}: expected a list; [] says that there are none, and leaving the key out changes none");
            return [];
        }

        var (listed, lines) = (new List<(Guid, MapNode)>(), new Dictionary<Guid, int>());
        foreach (var item in list.Items)
        {
            if (item is not MapNode { Name: { } name } map)
            {
                mistakes.Add(item, $"{Key}: each entry needs a name, as in '- name: ...'");
                Shape.CheckKeys(item as MapNode ?? new([]), Shape.Fields.Select(each => each.Key), mistakes);
            }
            else if ((edit.Config.All(Kind).Find(name) ?? edit.Put(blank with { Name = name })).Id is var id
                && lines.TryAdd(id, map.Line))
            {
                listed.Add((id, map));
            }
            else
            {
                mistakes.Add(item, $"the {Kind.Label} {Printable.Quote(name)} is already on line {lines[id]}");
            }
        }

        var implied = Implied([.. lines.Keys], edit).ToHashSet();
        foreach (var entity in edit.Config.All(Kind).Entities)
        {
            if (!lines.ContainsKey(entity.Id) && !implied.Contains(entity.Id) && !BuiltIns.Contains(entity.Id))
            {
                edit.Delete(entity);
            }
        }

        return listed;
    }

    /// <summary>Gives the declared objects their fields.</summary>
    public virtual void Fill(IReadOnlyList<(Guid Id, MapNode Node)> listed, Reading reading)
    {
        foreach (var (id, node) in listed)
        {
            var present = reading.Edit.Config.Find(id)!;
            if (Complete((Entity)Shape.TryRead(Key, node, present, reading)!) is var entity && entity != present)
            {
                reading.Edit.Put(entity);
            }
        }
    }

    protected virtual IEnumerable<Entity> InOrder(ConfigSnapshot config) => config.All(Kind).Entities;

    /// <summary>Makes and returns the objects that the listed ones need, and that need not be listed.</summary>
    protected virtual IEnumerable<Guid> Implied(IReadOnlyList<Guid> listed, ConfigEdit edit) => [];

    protected virtual Entity Complete(Entity entity) => entity;
}

using Limen.Core;
using Limen.Core.Operations;
using Limen.Storage.Database;

namespace Limen.Storage.Deployment;

/// <summary>The stored list of nodes, and the leases on their duties.</summary>
public static class NodeTable
{
    private const int LeaseSeconds = 5;

    internal static readonly TimeSpan Lease = TimeSpan.FromSeconds(LeaseSeconds);

    private static readonly string IsConnected = $"running AND last_contact > now() - interval '{LeaseSeconds} s'";

    private static readonly (string Name, Personas Needs)[] Duties =
        [("primary", Personas.Administration), ("monitoring", Personas.Monitoring), ("housekeeping", 0)];

    /// <summary>Every node that has joined, in order of name.</summary>
    public static IReadOnlyList<DeployedNode> List(DataDirectory directory)
    {
        using var database = Open(directory);
        return database.Read(Read);
    }

    /// <summary>Strikes a node off the list. It would join again at its next start.</summary>
    /// <exception cref="OperatorException">There is no such node, or it is running.</exception>
    public static void Remove(DataDirectory directory, string name)
    {
        using var database = Open(directory);
        if (database.Read(
            sql => sql.Execute($"DELETE FROM nodes WHERE lower(name) = lower($1) AND NOT ({IsConnected})", name)) == 0)
        {
            throw new OperatorException(
                database.Read(Read).Any(node => node.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                ? $"The node {name} is running; stop it first."
                : $"There is no node named {name}.");
        }
    }

    /// <summary>The time by the database's clock, in UTC. Asking migrates nothing.</summary>
    public static DateTime Clock(DataDirectory directory)
    {
        using var database = Open(directory, migrates: false);
        return (DateTime)database.Read(sql => sql.Scalar("SELECT clock_timestamp()"))!;
    }

    internal static PostgresDatabase Open(DataDirectory directory, bool migrates = true) => directory.Database.IsShared
        ? new(directory.Database, WriteLock.Schema, TimeSpan.FromSeconds(3)) { Migrates = migrates }
        : throw new OperatorException(
            "This installation is one server on SQLite. Several nodes need PostgreSQL: see --database.");

    internal static List<DeployedNode> Report(Sql sql, DeployedNode node)
    {
        sql.Execute(
            """
            INSERT INTO nodes VALUES ($1, $2, $3, $4, $5, now(), true) ON CONFLICT (lower(name)) DO UPDATE
            SET name = $1, fqdn = $2, address = $3, version = $4, personas = $5, last_contact = now(), running = true
            """,
            node.Name, node.Fqdn, node.Address, node.Version, (int)node.Personas);
        sql.ExecuteMany(
            $"""
            INSERT INTO leases VALUES ($1, $2, now() + interval '{LeaseSeconds} s') ON CONFLICT (duty) DO UPDATE
            SET holder = $2, until = excluded.until WHERE leases.holder = $2 OR leases.until < now()
            """,
            Duties.Where(duty => node.Has(duty.Needs)).Select(duty => new object[] { duty.Name, node.Name }));
        return Read(sql);
    }

    internal static bool Leave(Sql sql, DeployedNode node)
    {
        sql.Execute("DELETE FROM leases WHERE holder = $1", node.Name);
        return sql.Execute("UPDATE nodes SET running = false WHERE name = $1", node.Name) > 0;
    }

    private static List<DeployedNode> Read(Sql sql) => sql.Query(
        $"""
        SELECT name, fqdn, address, version, personas, last_contact, {IsConnected},
            array(SELECT duty FROM leases WHERE holder = name AND until > now())
        FROM nodes ORDER BY lower(name)
        """,
        row =>
        {
            var (personas, held) = ((Personas)row.GetInt64(4), row.GetFieldValue<string[]>(7));
            var holds = Array.ConvertAll(Duties, duty => held.Contains(duty.Name) && personas.HasFlag(duty.Needs));
            return new DeployedNode(row.GetString(0), row.GetString(1), row.GetString(2), row.GetString(3), personas)
            {
                LastContact = row.GetDateTime(5),
                IsConnected = row.GetBoolean(6),
                IsPrimary = holds[0],
                IsActiveMonitor = holds[1],
                KeepsHouse = holds[2],
            };
        });
}

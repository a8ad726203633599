using System.CommandLine;
using Limen.Core;
using Limen.Core.Audit;
using Limen.Core.Operations;
using Limen.Settings;
using Limen.Storage;
using Limen.Storage.Deployment;

namespace Limen.Commands;

internal static class DeploymentCommands
{
    public static Command Node()
    {
        var name = Inputs.Word("NAME", "The node");
        return new("node", "The nodes that share a PostgreSQL database")
        {
            new Verb("list", "List the nodes", [], call =>
            {
                EntityVerbs.WriteTable(
                    call,
                    ["NAME", "ADDRESS", "PERSONAS", "VERSION", "STATE", "LAST-CONTACT"],
                    NodeTable.List(call.OpenData()).Select(node => (string[])
                        [node.Name, node.Address, string.Join(',', node.PersonaNames), node.Version, State(node),
                            $"{node.LastContact:u}"]));
                return Task.CompletedTask;
            }),
            new Verb("remove", "Strike a stopped node off the list", [name], call =>
            {
                using var config = call.OpenConfig();
                NodeTable.Remove(call.OpenData(), call.Get(name));
                config.Audit.Record(
                    new(call.Time.GetUtcNow().UtcDateTime, Call.Actor, call.Action, call.Get(name), AuditRecord.Done));
                call.Terminal.Out.WriteLine($"Removed the node {call.Get(name)}.");
                return Task.CompletedTask;
            }),
        };
    }

    public static Command Storage() => new("storage", "Where the data is kept")
    {
        new Verb("move", "Copy this stopped SQLite installation to the empty PostgreSQL in --database, and verify it", [], Move),
    };

    private static string State(DeployedNode node) =>
        !node.IsConnected ? "disconnected" : node.IsPrimary ? "primary" : "connected";

    private static Task Move(Call call)
    {
        if (call.Settings.Get(Known.Database) is not { IsShared: true } url)
        {
            throw new OperatorException("Name the PostgreSQL database to move to with --database.");
        }

        var path = call.Settings.Get(Known.Data);
        var directory = DataDirectory.IsInstalled(path)
            ? DataDirectory.Open(path)
            : throw new OperatorException($"There is no Limen data in {Path.GetFullPath(path)}; name it with --data.");
        if (directory.Database.IsShared)
        {
            throw new OperatorException($"{directory.Path} uses {directory.Database} already.");
        }

        var tables = StorageMove.Run(directory, url);
        using var config = call.OpenConfig();
        config.Audit.Record(new(call.Time.GetUtcNow().UtcDateTime, Call.Actor, call.Action, $"{url}", AuditRecord.Done));
        call.Terminal.Out.WriteLine($"""
            Moved {tables.Sum(table => table.Rows):N0} rows of {tables.Count} tables to {url}, and read them all back unchanged.
            The server and the commands use that database from now on. The SQLite files are kept as *{StorageMove.MovedSuffix}.
            """);
        return Task.CompletedTask;
    }
}

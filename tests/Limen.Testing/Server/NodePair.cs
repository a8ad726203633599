using System.Net;

namespace Limen.Testing;

/// <summary>Two servers, each with an address and a data directory of its own, on one PostgreSQL.</summary>
public sealed class NodePair : IDisposable
{
    /// <summary>The nodes' addresses, which are also those that load is sent from.</summary>
    public const string Network = "127.0.0.8/29";

    public Postgres Postgres { get; } = new();

    public LimenServer First { get; } = Node("first", 11);

    public LimenServer Second { get; } = Node("second", 12);

    public string Url => First.Environment["LIMEN_DATABASE"];

    /// <summary>A server that is yet to be given a database.</summary>
    public static LimenServer Node(string name, byte host) => new()
    {
        Address = new IPAddress([127, 0, 0, host]),
        Settings = { ["--node-name"] = name, ["--enable-ers"] = "true" },
    };

    /// <summary>Starts PostgreSQL and the first node, which is then the primary. The second is ready to start.</summary>
    public async Task StartFirstAsync()
    {
        await Postgres.StartAsync();
        First.Environment["LIMEN_DATABASE"] = await Postgres.NewDatabaseAsync();
        await First.StartAsync();
        Admit(Second);
    }

    /// <summary>Does what an operator does before a node's first start.</summary>
    public void Admit(LimenServer node)
    {
        node.Environment["LIMEN_DATABASE"] = Url;
        Directory.CreateDirectory(Path.Combine(node.DataDirectory, "certs"));
        foreach (var file in (string[])["secrets.key", "certs/ca.pem", "certs/ca.key"])
        {
            File.Copy(Path.Combine(First.DataDirectory, file), Path.Combine(node.DataDirectory, file));
        }
    }

    public void Dispose()
    {
        First.Dispose();
        Second.Dispose();
        Postgres.Dispose();
    }
}

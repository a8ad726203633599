using System.Net;

namespace Limen.Bench.Measuring;

/// <summary>Starts the servers that are compared. Each knows the same endpoints and gets the same traffic.</summary>
internal static class Contenders
{
    /// <summary>Each has a connection. This many fit beside Limen's in PostgreSQL's default of 100, and 16 are slower.</summary>
    private const int PostgresThreads = 64;

    private const string Schema = """
        CREATE TABLE attempts (at INTEGER, user_name TEXT, mac TEXT, device TEXT, port TEXT, answer TEXT);
        CREATE TABLE sessions (device TEXT, id TEXT, user_name TEXT, mac TEXT, address TEXT, port TEXT, status TEXT, at INTEGER,
            PRIMARY KEY (device, id));
        CREATE INDEX sessions_of_mac ON sessions (mac);
        """;

    /// <summary>Limen with its default settings.</summary>
    public static async Task<Contender> StartLimenAsync(LimenServer server, int endpoints, int? ports = null)
    {
        var campus = new Campus(endpoints, ports);
        await campus.EnrolAsync(server);
        await server.StartAsync();
        return new("Limen", server.Process, server.Radius, campus.Connect) { Campus = campus };
    }

    /// <summary>FreeRADIUS at its fastest: endpoints in a hash table, and nothing stored.</summary>
    public static Task<Contender> StartBareFreeRadiusAsync(FreeRadius server, int endpoints) =>
        StartAsync("FreeRADIUS storing nothing", server, endpoints, threads: 2, "always store {\n rcode = ok\n}");

    /// <summary>
    /// FreeRADIUS with one statement for each request, on a schema much leaner than its own. SQLite has one writer, so a
    /// second thread would only sleep on the lock.
    /// </summary>
    public static async Task<Contender> StartSqliteFreeRadiusAsync(FreeRadius server, int endpoints)
    {
        var database = server.Directory["radius.db"];
        (await ChildProcess.RunAsync("sqlite3", ["-bail", database], $"PRAGMA journal_mode = WAL; {Schema}")).Succeeded();
        return await StartAsync("FreeRADIUS with SQLite", server, endpoints, threads: 1, SqlStore(threads: 1, $$"""
            driver = rlm_sql_sqlite
            sqlite {
                filename = "{{database}}"
            }
            open_query = "PRAGMA synchronous = FULL"
            """));
    }

    /// <summary>The same on PostgreSQL, where the commits of many threads share a flush.</summary>
    public static async Task<Contender> StartPostgresFreeRadiusAsync(FreeRadius server, Postgres postgres, int endpoints)
    {
        var url = await postgres.NewDatabaseAsync();
        await postgres.RunAsync(url, $"SET ROLE {Postgres.User}; {Schema}");
        var store = SqlStore(PostgresThreads, $"driver = rlm_sql_postgresql\nradius_db = \"{url}?application_name=peer\"");
        var contender = await StartAsync("FreeRADIUS with PostgreSQL", server, endpoints, PostgresThreads, store);
        return contender with { DatabaseCpu = () => postgres.CpuTime };
    }

    private static string SqlStore(int threads, string driver) => $$"""
        sql store {
            {{driver}}
            pool {
                start = {{threads}}
                min = {{threads}}
                max = {{threads}}
                spare = 0
                idle_timeout = 0
            }
            post-auth {
                reference = ".query"
                query = "INSERT INTO attempts VALUES (%l, '%{User-Name}', '%{Calling-Station-Id}', \
                    '%{NAS-IP-Address}', '%{NAS-Port-Id}', '%{reply:Packet-Type}')"
            }
            accounting {
                reference = ".query"
                query = "INSERT INTO sessions VALUES ('%{NAS-IP-Address}', '%{Acct-Session-Id}', '%{User-Name}', \
                    '%{Calling-Station-Id}', '%{Framed-IP-Address}', '%{NAS-Port-Id}', '%{Acct-Status-Type}', %l) \
                    ON CONFLICT (device, id) DO UPDATE SET status = excluded.status, at = excluded.at"
            }
        }
        """;

    private static async Task<Contender> StartAsync(string name, FreeRadius server, int endpoints, int threads, string store)
    {
        var campus = new Campus(endpoints);
        var known = server.Directory.Write(
            "endpoints",
            campus.Macs.Select(mac => $"{mac} Auth-Type := Accept").Concat(
                campus.Users.Select(user => $"{user.Name} Auth-Type := pap, Cleartext-Password := \"{user.Password}\"")));
        await server.StartAsync(Campus.Secret, threads, port => $$"""
            modules {
                files {
                    filename = "{{known}}"
                }
                pap {
                    normalise = no
                }
                {{store}}
            }
            server campus {
                {{FreeRadius.Listen("auth", IPAddress.Loopback, port)}}
                {{FreeRadius.Listen("acct", IPAddress.Loopback, port + 1)}}
                authorize {
                    files
                }
                authenticate {
                    pap
                }
                post-auth {
                    update reply {
                        &Message-Authenticator := 0x00
                    }
                    store
                }
                accounting {
                    store
                }
            }
            """);
        RadiusPorts ports = new(new(IPAddress.Loopback, server.Port), new(IPAddress.Loopback, server.Port + 1));
        return new(name, server.Process, ports, campus.Connect) { Campus = campus };
    }
}

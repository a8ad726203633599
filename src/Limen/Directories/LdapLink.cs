using System.DirectoryServices.Protocols;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text.Unicode;
using Limen.Core.Configuration;
using Limen.Core.Policy;

namespace Limen.Directories;

/// <summary>
/// One TLS connection to one server, for one thread at a time. Every call blocks. After an exception it must not be used again.
/// </summary>
internal sealed class LdapLink : IDisposable
{
    private const int InvalidCredentials = 49;

    private readonly LdapDirectory _directory;
    private readonly Uri _server;
    private readonly LdapConnection _connection;
    private Socket? _socket;

    public LdapLink(LdapDirectory directory, string url)
    {
        Libldap.Require();
        (_directory, _server) = (directory, new(url));
        _connection = new(new LdapDirectoryIdentifier(Libldap.HostOf(_server), Libldap.PortOf(_server)))
        {
            AuthType = AuthType.Basic,
            AutoBind = false,
            Timeout = TimeSpan.FromSeconds(directory.TimeoutSeconds + 1),
        };
        _connection.SessionOptions.ProtocolVersion = 3;
        _connection.SessionOptions.ReferralChasing = ReferralChasingOptions.None;

        // Also with StartTLS: should libldap ever reconnect by itself, it must not do so in clear text.
        _connection.SessionOptions.SecureSocketLayer = true;
    }

    /// <summary>Does some work, connecting first if need be, and cuts the connection when the time is up.</summary>
    public T Within<T>(TimeSpan limit, TimeProvider time, Func<T> work, Action<string>? progress = null)
    {
        using var deadline = new CancellationTokenSource(limit, time);
        try
        {
            var isNew = _socket is null;
            _socket ??= new Libldap(_connection).Connect(_server, limit)
                ?? throw new DirectoryException("no connection: the name is unknown, or the port is closed or filtered");
            using var cut = deadline.Token.Register(Cut);
            if (isNew)
            {
                progress?.Invoke("Connected.");
                Secure();
                progress?.Invoke("TLS is on; the certificate is trusted and has the server's name.");
                BindForSearching();
                progress?.Invoke(_directory.BindDn is null ? "Bound anonymously." : $"Bound as {_directory.BindDn}.");
            }

            return work();
        }
        catch (Exception e) when (e is DirectoryException or LdapException or DirectoryOperationException)
        {
            throw deadline.IsCancellationRequested ? new DirectoryException($"no answer in {limit.TotalSeconds:0.#} s")
                : e as DirectoryException ?? new DirectoryException(e.Message.TrimEnd('.'));
        }
    }

    /// <summary>Null if the password is right, and otherwise the server's diagnostic text, which may be empty.</summary>
    public string? CheckPassword(string dn, Secret password)
    {
        var refusal = Bind(dn, password);
        BindForSearching();
        return refusal;
    }

    /// <summary>Null if more than <paramref name="most"/> entries match, or more than the server will send.</summary>
    public List<LdapEntry>? Search(string baseDn, SearchScope scope, string filter, int most, params string[] attributes)
    {
        try
        {
            var request = new SearchRequest(baseDn, filter, scope, attributes) { SizeLimit = most };
            var response = (SearchResponse)_connection.SendRequest(request);
            return response.ResultCode == ResultCode.Success
                ? [.. response.Entries.Cast<SearchResultEntry>().Select(LdapEntry.Of)]
                : throw new DirectoryException($"{baseDn} is on another server, and referrals are not followed", false);
        }
        catch (DirectoryOperationException e) when (e.Response?.ResultCode is not (ResultCode.Busy or ResultCode.Unavailable))
        {
            return e.Response?.ResultCode switch
            {
                ResultCode.SizeLimitExceeded => null,
                ResultCode.NoSuchObject when scope == SearchScope.Base => [],
                var code => throw new DirectoryException($"the search below {baseDn} ended with {code}", serverIsDown: false),
            };
        }
    }

    public bool HasEntry(string dn) => Search(dn, SearchScope.Base, LdapFilter.Anything, 1, "objectClass") is [_];

    public void Dispose()
    {
        // The goodbye must not wait for a server that has stopped reading.
        Cut();
        _connection.Dispose();
        _socket?.Dispose();
    }

    private static string SystemCas()
    {
        using var store = new X509Store(StoreName.Root, StoreLocation.LocalMachine, OpenFlags.ReadOnly);
        return store.Certificates.ExportCertificatePems();
    }

    private void Secure()
    {
        var native = new Libldap(_connection);
        native.Trust(_directory.CaCertificates ?? SystemCas());
        if (native.Secure(_server) is not 0 and var error)
        {
            throw new DirectoryException(error > 0
                ? $"the server refused StartTLS with code {error}"
                : $"TLS failed; the certificate must be in date, be made out to {_server.Host} and come from "
                    + (_directory.CaCertificates is null ? "a CA of the system" : "the directory's CA"));
        }
    }

    private void BindForSearching()
    {
        if (_directory.BindDn is not { } dn)
        {
            _connection.Bind(new NetworkCredential("", ""));
        }
        else if (_directory.BindPassword is not { } password || Bind(dn, password) is not null)
        {
            throw new DirectoryException($"the bind password of {dn} is missing or was refused");
        }
    }

    private string? Bind(string dn, Secret password)
    {
        // The library ends a password at its first NUL, and a bind with an empty one succeeds as anonymous (RFC 4513, 5.1.2).
        if (dn.Length == 0 || password.Utf8.IsEmpty || password.Utf8.Contains((byte)0) || !Utf8.IsValid(password.Utf8))
        {
            return "";
        }

        try
        {
            _connection.Bind(new NetworkCredential(dn, password.Reveal()));
            return null;
        }
        catch (LdapException e) when (e.ErrorCode == InvalidCredentials)
        {
            return e.ServerErrorMessage ?? "";
        }
        catch (DirectoryOperationException)
        {
            // Some servers say "unwilling" of a locked account. One that is in trouble fails the next bind too.
            return "";
        }
    }

    private void Cut()
    {
        try
        {
            _socket?.Shutdown(SocketShutdown.Both);
        }
        catch (SocketException)
        {
            // The server was first.
        }
    }
}

using Org.BouncyCastle.Tls;

namespace Limen.Eap.Tls;

/// <summary>A TLS 1.2 session whose login succeeded. <paramref name="Began"/> is the timestamp of its full handshake.</summary>
internal sealed record ResumableSession(EapType Method, TlsSession Session, object Login, long Began);

/// <summary>
/// The sessions that may be resumed. Taking one removes it, and only another successful login puts it back, so no failure,
/// abandonment included, is ever resumed.
/// </summary>
internal sealed class SessionCache(TimeProvider time)
{
    /// <summary>Beyond it the one that has gone unused for longest makes way.</summary>
    public const int Capacity = 20_000;

    /// <summary>From the full handshake. It bounds how long a directory's changed password goes unnoticed.</summary>
    public static readonly TimeSpan Lifetime = TimeSpan.FromHours(2);

    private readonly Lock _gate = new();
    private readonly Dictionary<string, LinkedListNode<ResumableSession>> _byId = [];
    private readonly LinkedList<ResumableSession> _byUse = [];

    public void Add(EapType method, TlsSession session, object login)
    {
        // Without the parsed certificates, which are many times the size of the rest.
        var whole = session.ExportSessionParameters();
        var lean = new SessionParameters.Builder()
            .SetCipherSuite(whole.CipherSuite)
            .SetExtendedMasterSecret(whole.IsExtendedMasterSecret)
            .SetMasterSecret(whole.MasterSecret)
            .SetNegotiatedVersion(whole.NegotiatedVersion)
            .SetServerExtensions(whole.ReadServerExtensions())
            .Build();
        Put(new(method, TlsUtilities.ImportSession(session.SessionID, lean), login, time.GetTimestamp()));
    }

    public void Put(ResumableSession session)
    {
        lock (_gate)
        {
            while (_byUse.First?.Value is { } oldest && (_byId.Count >= Capacity || HasExpired(oldest)))
            {
                _byId.Remove(Key(oldest.Method, oldest.Session.SessionID));
                _byUse.RemoveFirst();
            }

            _byId.Add(Key(session.Method, session.Session.SessionID), _byUse.AddLast(session));
        }
    }

    public ResumableSession? Take(EapType method, byte[] id)
    {
        lock (_gate)
        {
            if (!_byId.Remove(Key(method, id), out var node))
            {
                return null;
            }

            _byUse.Remove(node);
            return HasExpired(node.Value) ? null : node.Value;
        }
    }

    // A PEAP session, whose client showed no certificate, must never be resumed as EAP-TLS.
    private static string Key(EapType method, byte[] id) => Convert.ToHexString([(byte)method, .. id]);

    private bool HasExpired(ResumableSession session) => time.GetElapsedTime(session.Began) > Lifetime;
}

namespace Limen.Core.Sessions;

/// <summary>
/// A session in the form in which it waits in memory. As objects it is ten of them, which cost the collector dearly and
/// take more than twice the room of their stored form.
/// </summary>
public abstract class PackedSession
{
    /// <summary>Packs nothing, for a tracker that has no storage to lend it a form.</summary>
    public static PackedSession AsItIs(Session session) => new Plain(session);

    public abstract Session Unpack();

    /// <summary>Takes another session in place of this one, so that a change leaves no long-lived garbage.</summary>
    public abstract void Repack(Session session);

    private sealed class Plain(Session held) : PackedSession
    {
        public override Session Unpack() => held;

        public override void Repack(Session session) => held = session;
    }
}

/// <summary>Sessions that are unpacked one by one as they are read.</summary>
internal sealed class PackedSessions(PackedSession[] sessions) : IReadOnlyList<Session>
{
    public int Count => sessions.Length;

    public Session this[int index] => sessions[index].Unpack();

    public IEnumerator<Session> GetEnumerator() => sessions.Select(session => session.Unpack()).GetEnumerator();

    System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator();
}

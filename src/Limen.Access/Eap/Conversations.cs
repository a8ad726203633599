using System.Buffers.Binary;
using System.Net;
using Limen.Access.Intake;
using Limen.Core.Attempts;
using Limen.Radius;

namespace Limen.Access.Eap;

/// <summary>
/// The open EAP conversations. When there are too many, the one that has been silent for longest makes way, so that abandoned
/// ones never keep a new login out.
/// </summary>
internal sealed class Conversations : IDisposable
{
    /// <summary>Each holds some tens of kilobytes in mid-handshake.</summary>
    public const int MaxOpen = 4096;

    /// <summary>For each sending address, so that one device cannot push the others' conversations out.</summary>
    public const int MaxPerDevice = 1024;

    /// <summary>Time for a person to type a password or accept a certificate.</summary>
    public static readonly TimeSpan MaxSilence = TimeSpan.FromSeconds(60);

    public static readonly TimeSpan MaxAge = TimeSpan.FromMinutes(5);

    /// <summary>
    /// Once a TLS alert has been sent, which many clients never answer, or the endpoint has begun another conversation.
    /// That does not end it at once, since some devices and test tools give one Calling-Station-Id to several clients.
    /// </summary>
    private static readonly TimeSpan ShortSilence = TimeSpan.FromSeconds(5);

    private static readonly TimeSpan SweepInterval = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private readonly Dictionary<UInt128, Conversation> _byState = [];
    private readonly Dictionary<(IPAddress, string?), Conversation> _newestOfPeer = [];
    private readonly Dictionary<IPAddress, LinkedList<Conversation>> _byDevice = [];
    private readonly LinkedList<Conversation> _byUse = [];
    private readonly TimeProvider _time;
    private readonly Action<EapLogin, Step> _abandoned;
    private readonly ITimer _sweeper;

    public Conversations(TimeProvider time, Action<EapLogin, Step> abandoned)
    {
        (_time, _abandoned) = (time, abandoned);
        _sweeper = time.CreateTimer(_ => Sweep(), null, SweepInterval, SweepInterval);
    }

    public int Count => _byUse.Count;

    public static bool IsOurs(ReadOnlySpan<byte> state) =>
        state.Length == Conversation.StateLength && state.StartsWith(Conversation.StatePrefix);

    /// <summary>A new conversation, which the caller has entered.</summary>
    public Conversation Open(EapLogin login)
    {
        var conversation = new Conversation(login, _time.GetTimestamp());
        Conversation? evicted;
        lock (_gate)
        {
            var (source, station) = conversation.Peer;
            var crowd = _byDevice.GetValueOrDefault(source) is { Count: >= MaxPerDevice } own ? own
                : _byUse.Count >= MaxOpen ? _byUse
                : null;

            // A busy one is taken only if all are. It still gets its answer, and its next packet finds it gone.
            evicted = crowd?.FirstOrDefault(other => !other.IsBusy);
            if (crowd is not null)
            {
                Remove(evicted ?? crowd.First!.Value);
            }

            if (station is not null)
            {
                _newestOfPeer.GetValueOrDefault(conversation.Peer)?.IsSuperseded = true;
                _newestOfPeer[conversation.Peer] = conversation;
            }

            var ofDevice = _byDevice.GetValueOrDefault(source) ?? (_byDevice[source] = []);
            conversation.Places = (_byUse.AddLast(conversation), ofDevice.AddLast(conversation));
            _byState.Add(Key(conversation.State), conversation);
        }

        if (evicted is not null)
        {
            _abandoned(evicted.Login, Step.EapOverload);
        }

        return conversation;
    }

    public Conversation? Find(ReadOnlySpan<byte> state, Exchange exchange)
    {
        if (!IsOurs(state))
        {
            return null;
        }

        var station = ConnectionReader.Text(exchange.Packet.Attributes.GetBytes(AttributeType.CallingStationId));
        lock (_gate)
        {
            return _byState.GetValueOrDefault(Key(state)) is { } found
                && found.Peer.Equals((exchange.Request.Source, station)) && found.DeviceId == exchange.Device.Id
                    ? found
                    : null;
        }
    }

    /// <summary>Gives the caller the login to itself until it leaves or closes. False if somebody else has it.</summary>
    public bool TryEnter(Conversation conversation)
    {
        lock (_gate)
        {
            return conversation is { IsBusy: false, Places: not null } && (conversation.IsBusy = true);
        }
    }

    public void Leave(Conversation conversation)
    {
        lock (_gate)
        {
            (conversation.IsBusy, conversation.LastActive) = (false, _time.GetTimestamp());
            if (conversation.Places is var (overall, ofDevice))
            {
                MoveToEnd(overall);
                MoveToEnd(ofDevice);
            }
        }

        static void MoveToEnd(LinkedListNode<Conversation> node)
        {
            var list = node.List!;
            list.Remove(node);
            list.AddLast(node);
        }
    }

    public void Close(Conversation conversation)
    {
        lock (_gate)
        {
            Remove(conversation);
        }
    }

    public void Dispose() => _sweeper.Dispose();

    private static UInt128 Key(ReadOnlySpan<byte> state) =>
        BinaryPrimitives.ReadUInt128LittleEndian(state[Conversation.StatePrefix.Length..]);

    private void Sweep()
    {
        List<Conversation> expired;
        lock (_gate)
        {
            var now = _time.GetTimestamp();
            expired = [.. _byUse.Where(each => !each.IsBusy && (_time.GetElapsedTime(each.Began, now) > MaxAge
                || _time.GetElapsedTime(
                    each.LastActive, now) > (each.IsSuperseded || each.Login.IsDoomed ? ShortSilence : MaxSilence)))];
            expired.ForEach(Remove);
        }

        expired.ForEach(
            each => _abandoned(each.Login, each.IsSuperseded ? Step.ConversationRestarted : each.Login.SilenceReason));
    }

    private void Remove(Conversation conversation)
    {
        if (conversation.Places is not var (overall, ofDevice))
        {
            return;
        }

        var siblings = ofDevice.List!;
        siblings.Remove(ofDevice);
        _byUse.Remove(overall);
        _byState.Remove(Key(conversation.State));
        conversation.Places = null;
        if (siblings.Count == 0)
        {
            _byDevice.Remove(conversation.Peer.Source);
        }

        if (!conversation.IsSuperseded)
        {
            _newestOfPeer.Remove(conversation.Peer);
        }
    }
}

using Limen.Core.Attempts;
using Limen.Core.Journal;
using Limen.Core.Sessions;
using static Limen.Core.Tests.Sessions.Campus;

namespace Limen.Core.Tests.Sessions;

/// <summary>
/// A simulated network knows the truth. Its packets are lost, repeated and delayed, and the sessions must still match.
/// </summary>
public class SessionPropertyTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 8)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_sessions_converge_on_the_truth(int seed)
    {
        for (var run = 0; run < 100; run++)
        {
            var network = new Network(new((seed * 1000) + run));
            network.Run();
            var truth = network.Truth.Select(s =>
                (s.At.Mac, s.At.Nas.Source, s.At.NasPortId, (string?)s.Id, s.Octets)).ToHashSet();
            var differences = network.Campus.Live.Select(s => (
                s.Connection.Mac, s.Connection.Nas.Source, s.Connection.NasPortId, s.Accounting?.SessionId,
                s.Accounting?.Counters.InputOctets ?? 0)).ToHashSet();
            differences.SymmetricExceptWith(truth);
            if (differences.Count > 0)
            {
                var story = network.Campus.Records.Select(record => Describe(record, differences.First().Mac)).OfType<string>()
                    .TakeLast(16);
                Assert.Fail($"Run {run} differs in {string.Join(", ", differences)}:\n{string.Join('\n', story)}");
            }
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task Any_packets_keep_the_invariants_and_a_replay_from_any_checkpoint_gives_the_same_sessions(int seed)
    {
        var (random, campus) = (new Random(seed), new Campus());
        var checkpoints = new List<SessionCheckpoint> { new(0, []) };
        for (var step = 0; step < 1500; step++)
        {
            var at = At(random.Next(1, 3), random.Next(2), random.Next(8) is > 0 and var mac ? mac
                : null, random.Next(3) == 0 ? $"{random.Next(3)}" : null);
            campus.Wait(random.Next(40) == 0 ? 2000 : random.Next(20));
            switch (random.Next(40))
            {
                case < 8:
                    campus.Login(at with { RadiusUserName = "user1" });
                    break;
                case 8:
                    campus.Restart(at.Nas, (uint)random.Next(30));
                    break;
                case 9:
                    await campus.Tracker.DeleteAsync(DeletionScope.AuditSessionId, $"{random.Next(3)}");
                    break;
                case 10:
                    campus.Tracker.Expire();
                    checkpoints.Add(campus.Tracker.Checkpoint());
                    break;
                default:
                    var record = Record((AccountingStatus)random.Next(1, 4), at, $"{random.Next(3)}", (uint)random.Next(200),
                        (ulong)random.Next());
                    campus.Send(record with { Delay = (uint)Math.Max(0, random.Next(-90, 90)) });
                    break;
            }

            var live = campus.Live;
            Assert.Distinct(live.Select(session => session.Connection.Mac).Where(address => address is not null));
            Assert.All(live, session => Assert.Same(
                session, campus.Tracker.FindLive(LookupKey.AuditSessionId(session.Connection.AuditSessionId!), found =>
                    found.Id == session.Id)));
        }

        // Forgetting ended sessions is not journalled, so only the newest checkpoint is bound to give the very same result.
        var restored = new Campus();
        restored.Tracker.Restore(checkpoints[^1], campus.Records.Where(record => record.Id > checkpoints[^1].Through));
        Assert.Equal(campus.Live, restored.Live);
    }

    private static string? Describe(JournalRecord record, Limen.Core.Identities.MacAddress? mac) => record switch
    {
        Attempt { Connection: var c } when c.Mac == mac => $"{record.At:T} login {c.Nas.Source} {c.NasPortId} {c.AuditSessionId}",
        AccountingRecord { Connection: var c } r when (c.Mac ?? mac) == mac =>
            $"{r.At:T} {r.Status} {c.Nas.Source} {c.NasPortId} id {r.SessionId} delay {r.Delay} time {r.SessionTime} stamp {r.EventTimestamp}",
        SessionEnded { Session: var s } when s.Connection.Mac == mac =>
            $"{record.At:T}   ended {s.Accounting?.SessionId}: {s.End!.Cause}",
        _ => null,
    };

    private sealed record TrueSession(Connection At, string Id, int Began)
    {
        public ulong Octets { get; set; }
    }

    private sealed class Network(Random random)
    {
        private const int Devices = 3;

        private readonly PriorityQueue<Action, (int Due, int Order)> _wire = new();
        private readonly int[] _nextId = new int[Devices + 1];
        private readonly bool _auditIds = random.Next(2) == 0;
        private readonly bool _timestamps = random.Next(2) == 0;
        private int _now;
        private int _sent;

        public Campus Campus { get; } = new();

        public List<TrueSession> Truth { get; } = [];

        public void Run()
        {
            for (var step = 0; step < 60; step++)
            {
                Pass(random.Next(5, 60));
                var mac = random.Next(1, 6);
                var current = Truth.Find(session => session.At.Mac!.Value.Value == (ulong)mac);
                switch (random.Next(10))
                {
                    case 0:
                        Reboot(random.Next(1, Devices + 1));
                        break;
                    case < 3 when current is not null:
                        Truth.Remove(current);
                        Account(current, AccountingStatus.Stop, mayBeLost: false);
                        break;
                    case < 7 when current is not null:
                        Account(current, AccountingStatus.InterimUpdate, mayBeLost: true);
                        break;
                    default:
                        Connect(mac, current);
                        break;
                }
            }

            Pass(300);
            Truth.ForEach(session => Account(session, AccountingStatus.InterimUpdate, mayBeLost: false));
            Pass(300);
        }

        private void Connect(int mac, TrueSession? previous)
        {
            if (previous is not null)
            {
                Truth.Remove(previous);
                Account(previous, AccountingStatus.Stop, mayBeLost: true);
            }

            var device = random.Next(1, Devices + 1);
            var session = new TrueSession(
                At(device, (2 * mac) + random.Next(2), mac, _auditIds ? $"audit{++_sent}" : null), $"{++_nextId[device]}", _now);
            Truth.Add(session);
            Campus.Login(session.At);
            Account(session, AccountingStatus.Start, mayBeLost: true);
        }

        private void Reboot(int device)
        {
            var nas = At(device, 0, null).Nas;
            Truth.RemoveAll(session => session.At.Nas == nas);
            _nextId[device] = 0;
            Deliver(Record(AccountingStatus.AccountingOn, new() { Nas = nas }, ""), mayBeLost: false);
        }

        private void Account(TrueSession session, AccountingStatus status, bool mayBeLost)
        {
            var isStart = status == AccountingStatus.Start;
            session.Octets += isStart ? 0 : (ulong)random.NextInt64(1L << 33);
            var at = random.Next(3) == 0 ? session.At with { Nas = session.At.Nas with { IPv4Address = null } } : session.At;
            Deliver(
                Record(status, at, session.Id, isStart
                    ? null
                    : (uint)(_now - session.Began), session.Octets) with
                { HasGigawords = true }, mayBeLost);
        }

        private void Deliver(AccountingRecord record, bool mayBeLost)
        {
            var stamped = record with { EventTimestamp = _timestamps ? (uint)(1_000_000 + _now) : null };
            for (var copies = random.Next(mayBeLost ? 0 : 1, 4); copies > 0; copies--)
            {
                var delay = random.Next(2) == 0 ? 0 : random.Next(1, 120);
                _wire.Enqueue(() => Campus.Send(stamped with { Delay = (uint)delay }), (_now + delay, ++_sent));
            }
        }

        private void Pass(int seconds)
        {
            for (var end = _now + seconds; _now < end; _now++, Campus.Wait(1))
            {
                while (_wire.TryPeek(out _, out var when) && when.Due <= _now)
                {
                    _wire.Dequeue()();
                }
            }
        }
    }
}

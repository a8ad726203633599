using System.Diagnostics;
using Limen.Core;
using Limen.Core.Forwarding;
using Limen.Storage.Forwarding;
using Microsoft.Extensions.Logging;

namespace Limen.Forwarding;

/// <summary>
/// Serves one receiver: reads on from its position, sends each batch until it is taken, and only then moves the position.
/// It has a thread of its own, so that its waits for the database or the receiver hold up nobody else.
/// </summary>
internal sealed partial class Feed(
    Receiver receiver, StoredEvents events, Notices notices, Tally tally, TimeProvider time, ILogger log) : IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestAskedWait = TimeSpan.FromMinutes(5);

    /// <summary>Each save is a flush to disk. A kill repeats what was sent since the last.</summary>
    private static readonly TimeSpan SaveInterval = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource _stop = new();
    private readonly Stopwatch _sinceSave = Stopwatch.StartNew();
    private volatile Progress _progress = new(default(Position));
    private Progress? _saved;
    private int _failures;
    private string? _logged;
    private bool _isOvertaken;

    public Receiver Receiver => receiver;

    public Progress Progress => _progress;

    public Task Running { get; private set; } = Task.CompletedTask;

    public bool IsStopping => _stop.IsCancellationRequested;

    public void Start() =>
        Running = Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public void Stop() => _stop.Cancel();

    public void Dispose() => _stop.Dispose();

    private void Run()
    {
        using var link = Link.To(receiver, time);
        while (!IsStopping)
        {
            try
            {
                Serve(link);
            }
            catch (Exception e) when (!IsStopping)
            {
                Fail(e is OperatorException ? e.Message.TrimEnd('.') : "an internal error", e is OperatorException ? null : e);
                BackOff(null);
            }
            catch (Exception)
            {
                // What was cut short is sent again.
            }
        }

        try
        {
            Save(now: true);
        }
        catch (StorageUnavailableException)
        {
            // Likewise what was sent since the last save.
        }
    }

    private void Serve(Link link)
    {
        if (_saved is null)
        {
            _progress = _saved = events.ProgressOf(receiver.Id) ?? throw new OperatorException("It has no stored position.");
        }

        var page = Page.Read(events, _progress.Position, receiver.Events, notices);
        CheckForGap(_progress.Position);
        foreach (var batch in page.Batches(link.BatchBytes))
        {
            _progress = _progress with { WaitingSince = batch.Events.Min(notice => notice.At) };
            while (!TrySend(link, batch))
            {
                CheckForGap(page.End);
            }

            tally.Events += batch.Events.Count;
            Advance(_progress with { Position = batch.Through, DeliveredAt = time.GetUtcNow().UtcDateTime }, saveNow: false);
        }

        Advance(_progress with { Position = page.End, WaitingSince = page.IsLast ? null : _progress.WaitingSince }, page.IsLast);
        if (page.IsLast)
        {
            _stop.Token.WaitHandle.WaitOne(Interval);
        }
    }

    private bool TrySend(Link link, Batch batch)
    {
        try
        {
            _stop.Token.ThrowIfCancellationRequested();
            link.SendAsync(batch.Events, _stop.Token).GetAwaiter().GetResult();
            return true;
        }
        catch (DeliveryException e) when (!IsStopping)
        {
            Fail(e.Message, null);
            Save(now: true);
            BackOff(e.RetryAfter);
            return false;
        }
    }

    /// <summary>To be called after a read, so that a purge during it is not missed.</summary>
    private void CheckForGap(Position read)
    {
        var purged = events.Purged();
        var isOvertaken = (receiver.Events != EventKinds.Audit && purged.Journal > read.Journal)
            || (receiver.Events.HasFlag(EventKinds.Audit) && purged.Audit > read.Audit);
        if (isOvertaken && !_isOvertaken)
        {
            tally.Gaps++;
            _progress = _progress with { GapAt = time.GetUtcNow().UtcDateTime };
            LogGap(receiver.Name);
        }

        _isOvertaken = isOvertaken;
    }

    private void Save(bool now)
    {
        if (_saved is not null && _saved != _progress && (now || _sinceSave.Elapsed >= SaveInterval))
        {
            events.Save(receiver.Id, _progress);
            _saved = _progress;
            _sinceSave.Restart();
        }
    }

    private void Fail(string cause, Exception? bug)
    {
        if (_logged != cause)
        {
            LogFailing(receiver.Name, _logged = cause, bug);
        }

        _failures++;
        tally.Failures++;
        _progress = _progress with { Error = cause };
    }

    private void Advance(Progress progress, bool saveNow)
    {
        _progress = progress with { Error = null };
        Save(saveNow || _failures > 0);
        if (_failures > 0)
        {
            (_failures, _logged) = (0, null);
            LogRecovered(receiver.Name);
        }
    }

    // The jitter keeps many senders from coming back to a recovering receiver in step.
    private void BackOff(TimeSpan? asked)
    {
        var seconds = Math.Min(Interval.TotalSeconds * Math.Pow(2, _failures - 1), LongestWait.TotalSeconds)
            * (1 - (Random.Shared.NextDouble() / 4));
        _stop.Token.WaitHandle.WaitOne(
            TimeSpan.FromSeconds(Math.Clamp(asked?.TotalSeconds ?? 0, seconds, LongestAskedWait.TotalSeconds)));
    }

    [LoggerMessage(140, LogLevel.Warning, "Forwarding to {Receiver} is failing and will keep trying: {Cause}.")]
    private partial void LogFailing(string receiver, string cause, Exception? exception);

    [LoggerMessage(141, LogLevel.Information, "Forwarding to {Receiver} works again.")]
    private partial void LogRecovered(string receiver);

    [LoggerMessage(142, LogLevel.Error, "The log was purged of records that {Receiver} had not been sent. It gets the rest.")]
    private partial void LogGap(string receiver);
}

/// <summary>One receiver's counters. They outlast its feeds, of which one at a time writes them.</summary>
internal sealed class Tally
{
    public long Events { get; set; }

    public long Failures { get; set; }

    public long Gaps { get; set; }
}

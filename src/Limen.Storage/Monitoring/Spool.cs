using Limen.Core.Attempts;
using Limen.Core.Journal;
using Limen.Core.Syslog;
using Limen.Storage.Records;

namespace Limen.Storage.Monitoring;

/// <summary>
/// Carries a node's log of logins over a restart while the shared database is away. Accounting needs no such care: it was not
/// acknowledged, so its device sends it again.
/// </summary>
internal sealed class Spool(DataDirectory directory)
{
    private readonly string _path = directory.Combine("unstored.log");
    private bool _isQueued;

    /// <summary>Keeps what is worth keeping, and returns how many records that is.</summary>
    public int Save(IEnumerable<JournalRecord> unstored)
    {
        var (writer, kept) = (new FieldWriter(), unstored.Where(record => record is Attempt or SwitchReport).ToList());
        kept.ForEach(record => RecordCodec.Write(writer, record));
        DataDirectory.WritePrivate(_path, writer.Take());
        _isQueued = false;
        return kept.Count;
    }

    public List<JournalRecord> Take()
    {
        _isQueued = File.Exists(_path);
        return _isQueued ? [.. RecordCodec.Read(File.ReadAllBytes(_path), 0, long.MaxValue)] : [];
    }

    /// <summary>Called once what was taken has been stored.</summary>
    public void Clear()
    {
        if (_isQueued)
        {
            File.Delete(_path);
            _isQueued = false;
        }
    }
}

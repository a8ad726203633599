using Limen.Core.Journal;
using Limen.Core.Sessions;
using Limen.Core.Syslog;

namespace Limen.Storage.Records;

/// <summary>
/// The stored form of journal records. Here and in the codecs beside it, the order of fields is the data format: new ones go
/// at the end of their group, and none is ever removed.
/// </summary>
internal static class RecordCodec
{
    private enum Kind
    {
        Attempt = 1,
        Accounting = 2,
        SessionEnded = 3,
        SessionsDeleted = 4,
        EndpointChanged = 5,
        SwitchReport = 6,
    }

    public static void Write(FieldWriter writer, JournalRecord record)
    {
        var group = writer.Begin();
        writer.Signed(record.Id);
        writer.Time(record.At);
        switch (record)
        {
            case Core.Attempts.Attempt attempt:
                writer.Signed((int)Kind.Attempt);
                ConnectionCodec.Write(writer, attempt.Connection);
                AttemptCodec.Write(writer, attempt);
                break;
            case AccountingRecord accounting:
                writer.Signed((int)Kind.Accounting);
                ConnectionCodec.Write(writer, accounting.Connection);
                SessionCodec.Write(writer, accounting);
                break;
            case SessionEnded ended:
                writer.Signed((int)Kind.SessionEnded);
                SessionCodec.Write(writer, ended.Session);
                break;
            case SessionsDeleted deleted:
                writer.Signed((int)Kind.SessionsDeleted);
                writer.Signed((int)deleted.Scope);
                writer.Text(deleted.Value);
                break;
            case EndpointChanged changed:
                writer.Signed((int)Kind.EndpointChanged);
                writer.Number(changed.Mac.Value);
                SessionCodec.Write(writer, changed.State);
                break;
            case SwitchReport report:
                writer.Signed((int)Kind.SwitchReport);
                ConnectionCodec.Write(writer, report.Connection);
                writer.Signed(report.Reason);
                writer.Text(report.Text);
                writer.Optional((ulong?)report.LoginId);
                break;
            default:
                throw new ArgumentException($"{record.GetType()} has no stored form.", nameof(record));
        }

        writer.End(group);
    }

    /// <summary>The records of one row whose ids lie between the bounds, inclusive. The others are skipped undecoded.</summary>
    public static IEnumerable<JournalRecord> Read(byte[] row, long firstId, long lastId)
    {
        Func<FieldReader, JournalRecord?> read = r =>
            r.Signed() is var id && id >= firstId && id <= lastId ? Read(r, id, r.Time()) : null;
        for (var reader = new FieldReader(row); !reader.AtEnd;)
        {
            if (reader.Group(read) is { } record)
            {
                yield return record;
            }
        }
    }

    private static JournalRecord Read(FieldReader reader, long id, DateTime at) => (Kind)reader.Int() switch
    {
        Kind.Attempt => AttemptCodec.Read(reader, ConnectionCodec.Read(reader), id, at),
        Kind.Accounting => SessionCodec.ReadAccounting(reader, ConnectionCodec.Read(reader), id, at),
        Kind.SessionEnded => new SessionEnded(SessionCodec.Read(reader)) { Id = id, At = at },
        Kind.SessionsDeleted => new SessionsDeleted((DeletionScope)reader.Int(), reader.Text() ?? "") { Id = id, At = at },
        Kind.EndpointChanged => new EndpointChanged(new(reader.Number()), SessionCodec.ReadState(reader)) { Id = id, At = at },
        Kind.SwitchReport => new SwitchReport
        {
            Id = id,
            At = at,
            Connection = ConnectionCodec.Read(reader),
            Reason = reader.Int(),
            Text = reader.Text() ?? "",
            LoginId = (long?)reader.Optional(),
        },
        var kind => throw new InvalidDataException($"A stored record has the unknown kind {kind}."),
    };
}

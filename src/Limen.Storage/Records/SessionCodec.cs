using Limen.Core.Attempts;
using Limen.Core.Posture;
using Limen.Core.Sessions;

namespace Limen.Storage.Records;

/// <summary>
/// The stored form of a <see cref="Session"/> and of its accounting. Both halves share the session's connection.
/// </summary>
internal static class SessionCodec
{
    public static void Write(FieldWriter writer, Session session)
    {
        var group = writer.Begin();
        ConnectionCodec.Write(writer, session.Connection);
        writer.Signed(session.Id);
        writer.Time(session.StartedAt);
        writer.Time(session.HeardAt);
        writer.Optional((ulong?)session.Login?.Id);
        if (session.Login is { } login)
        {
            writer.Time(login.At);
            AttemptCodec.Write(writer, login);
        }

        writer.Optional((ulong?)session.Accounting?.Id);
        if (session.Accounting is { } accounting)
        {
            writer.Time(accounting.At);
            Write(writer, accounting);
        }

        writer.Optional((ulong?)session.End?.Cause);
        if (session.End is { } end)
        {
            writer.Time(end.At);
        }

        Write(writer, session.State);
        writer.End(group);
    }

    public static Session Read(FieldReader reader) => reader.Group(static r =>
    {
        var connection = ConnectionCodec.Read(r);
        return new Session
        {
            Connection = connection,
            Id = r.Signed(),
            StartedAt = r.Time(),
            HeardAt = r.Time(),
            Login = r.Optional() is { } login ? AttemptCodec.Read(r, connection, (long)login, r.Time()) : null,
            Accounting = r.Optional() is { } accounting ? ReadAccounting(r, connection, (long)accounting, r.Time()) : null,
            End = r.Optional() is { } cause ? new((EndCause)cause, r.Time()) : null,
            State = ReadState(r),
        };
    });

    public static void Write(FieldWriter writer, SessionState state)
    {
        writer.Text(state.Profile);
        writer.Signed((int)state.Posture);
    }

    public static SessionState ReadState(FieldReader reader) => new(reader.Text(), (PostureStatus)reader.Int());

    public static void Write(FieldWriter writer, AccountingRecord record)
    {
        var group = writer.Begin();
        writer.Number((uint)record.Status);
        writer.Text(record.SessionId);
        writer.Number(record.Delay);
        writer.Optional(record.EventTimestamp);
        writer.Optional(record.SessionTime);
        writer.Number(record.Counters.InputOctets);
        writer.Number(record.Counters.OutputOctets);
        writer.Number(record.Counters.InputPackets);
        writer.Number(record.Counters.OutputPackets);
        writer.Flag(record.HasGigawords);
        writer.Bytes(record.Attributes.Span);
        writer.End(group);
    }

    public static AccountingRecord ReadAccounting(FieldReader reader, Connection connection, long id, DateTime at) =>
        reader.Group(r => new AccountingRecord
        {
            Id = id,
            At = at,
            Connection = connection,
            Status = (AccountingStatus)r.Int(),
            SessionId = r.Text() ?? "",
            Delay = (uint)r.Number(),
            EventTimestamp = (uint?)r.Optional(),
            SessionTime = (uint?)r.Optional(),
            Counters = new(r.Number(), r.Number(), r.Number(), r.Number()),
            HasGigawords = r.Flag(),
            Attributes = r.Bytes(),
        });
}

using System.Collections;
using System.Net;
using System.Reflection;
using Limen.Core.Attempts;
using Limen.Core.Collections;
using Limen.Core.Identities;
using Limen.Core.Journal;
using Limen.Core.Sessions;
using Limen.Storage.Records;

namespace Limen.Storage.Tests.Records;

/// <summary>Records are filled by reflection, so a property that the codec forgets fails here.</summary>
public class RecordCodecTests
{
    public static TheoryData<Type> Kinds =>
        [.. typeof(JournalRecord).Assembly.GetExportedTypes().Where(type => type.IsSubclassOf(typeof(JournalRecord)))];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Every_field_of_every_record_comes_back(Type kind)
    {
        var (random, writer) = (new Random(1), new FieldWriter());
        var records = Enumerable.Range(0, 200).Select(_ => WithOneConnection((JournalRecord)Make(kind, random))).ToList();
        records.ForEach(record => RecordCodec.Write(writer, record));
        Assert.Equal(records.Select(Show), RecordCodec.Read(writer.Take(), 0, long.MaxValue).Select(Show));
    }

    [Fact]
    public void Damage_is_noticed_or_harmless_but_never_a_crash()
    {
        var (random, writer) = (new Random(2), new FieldWriter());
        var noticed = 0;
        for (var i = 0; i < 5000; i++)
        {
            RecordCodec.Write(writer, (JournalRecord)Make(typeof(SessionEnded), random));
            var row = writer.Take();
            row[random.Next(row.Length)] = (byte)random.Next(256);
            var error = Record.Exception(() => RecordCodec.Read(row, 0, long.MaxValue).ToList());
            Assert.True(error is null or InvalidDataException, error?.ToString());
            noticed += error is null ? 0 : 1;
        }

        Assert.NotEqual(0, noticed);
    }

    [Fact]
    public void The_hash_of_a_key_is_part_of_the_format() =>
        Assert.Equal(165879484713002238UL, new HistoryKey(Topic.Failure, LookupKey.User("User1")).StableHash());

    private static JournalRecord WithOneConnection(JournalRecord record) =>
        record is not SessionEnded { Session: var s } ended ? record : ended with
        {
            Session = s with
            {
                Login = s.Login is null ? null : s.Login with { Connection = s.Connection },
                Accounting = s.Accounting is null ? null : s.Accounting with { Connection = s.Connection },
            },
        };

    private static IEnumerable<PropertyInfo> Fields(Type type) =>
        type.GetProperties().Where(property => property.SetMethod?.IsPublic == true);

    private static object Make(Type type, Random random)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type.IsGenericType && type.GetGenericTypeDefinition() == typeof(ValueList<>))
        {
            var items = Array.CreateInstance(type.GenericTypeArguments[0], random.Next(3));
            Enumerable.Range(0, items.Length).ToList()
                .ForEach(i => items.SetValue(Make(type.GenericTypeArguments[0], random), i));
            return Activator.CreateInstance(type, BindingFlags.NonPublic | BindingFlags.Instance, null, [items], null)!;
        }

        return type switch
        {
            { IsEnum: true } => Enum.GetValues(type).GetValue(random.Next(Enum.GetValues(type).Length))!,
            _ when type == typeof(string) => random.GetString("aZ é€\0", random.Next(300)),
            _ when type == typeof(bool) => random.Next(2) == 0,
            _ when type == typeof(int) => random.Next(),
            _ when type == typeof(uint) => random.Next(4) == 0 ? uint.MaxValue : (uint)random.Next(3),
            _ when type == typeof(long) => random.NextInt64(),
            _ when type == typeof(ulong) => ulong.MaxValue >> random.Next(64),
            _ when type == typeof(Guid) => Guid.NewGuid(),
            _ when type == typeof(DateTime) => new DateTime(random.NextInt64(DateTime.MaxValue.Ticks), DateTimeKind.Utc),
            _ when type == typeof(MacAddress) => new MacAddress((ulong)random.NextInt64(1L << 48)),
            _ when type == typeof(IPAddress) => new IPAddress(random.GetItems<byte>([0, 9, 255], random.Next(2) == 0 ? 4 : 16)),
            _ when type == typeof(ReadOnlyMemory<byte>) =>
                new ReadOnlyMemory<byte>(random.GetItems<byte>([0, 200], random.Next(300))),
            _ => Fill(System.Runtime.CompilerServices.RuntimeHelpers.GetUninitializedObject(type), random),
        };
    }

    private static object Fill(object value, Random random)
    {
        foreach (var field in Fields(value.GetType()))
        {
            var mayBeNull = new NullabilityInfoContext().Create(field).WriteState == NullabilityState.Nullable;
            field.SetValue(value, mayBeNull && random.Next(3) == 0 ? null : Make(field.PropertyType, random));
        }

        return value;
    }

    private static string Show(object? value) => value switch
    {
        null => "null",
        DateTime time => $"{time:O}",
        ReadOnlyMemory<byte> bytes => Convert.ToHexString(bytes.Span),
        string or IPAddress or Guid or Enum => $"'{value}'",
        IEnumerable items => $"[{string.Join(',', items.Cast<object>().Select(Show))}]",
        _ when value.GetType().IsPrimitive => $"{value}",
        _ => $"{{{string.Join(',', Fields(value.GetType()).Select(field => $"{field.Name}={Show(field.GetValue(value))}"))}}}",
    };
}

using Limen.Core.Configuration;
using Limen.Core.Policy;

namespace Limen.Core.Tests.Policy;

public sealed class ConditionTextTests
{
    private static readonly string[] Awkward =
    [
        "a", "and", "NOT", "time", "attribute", "in", "two words", "say \"hi\"", "\"", @"CORP\user1", "(x)", "a  b", "x or y",
        "ü#:",
    ];

    private static readonly ConfigSnapshot Config = ConfigSnapshot.Of(
    [
        .. BuiltIns.All,
        .. Awkward.Select(name => new LibraryCondition { Id = Guid.NewGuid(), Name = name, Condition = new TimeCondition() }),
    ]);

    [Fact]
    public void Not_binds_tighter_than_and_and_and_tighter_than_or()
    {
        var parsed = ConditionText.Parse("not wired_mab AND a or network access:usecase EQUALS \"Host Lookup\"", Config);

        var useCase = new AttributeCondition("Network Access", "UseCase", "Host Lookup");
        Assert.Equal(new AnyOf([new AllOf([Use("Wired_MAB") with { Negate = true }, Use("a")]), useCase]), parsed);
        Assert.Equal(
            "(not Wired_MAB and a) or Network Access:UseCase equals \"Host Lookup\"", ConditionText.Format(parsed, Config));
    }

    [Theory]
    [InlineData("", 1, "but found the end")]
    [InlineData("a and Wired_MBA", 7, "did you mean 'Wired_MAB'?")]
    [InlineData("DEVICE:Locaton equals x", 1, "did you mean 'DEVICE:Location'?")]
    [InlineData("SSID equals x", 1, "did you mean 'Normalised Radius:SSID'?")]
    [InlineData("DEVICE:Location equal x", 17, "did you mean 'equals'?")]
    [InlineData("DEVICE:Location equals and a", 24, "expected a value")]
    [InlineData("DEVICE:Location equals All Locations", 28, "expected 'and', 'or' or the end")]
    [InlineData("(a or a", 8, "')'")]
    [InlineData("a or \"b", 6, "never closed")]
    [InlineData("time(hours 8-17)", 12, "08:00-17:59")]
    [InlineData("time(days Mon days Tue)", 15, "each once")]
    public void A_mistake_has_its_position_and_what_was_expected(string text, int position, string reason)
    {
        var mistake = Assert.Throws<ConditionTextException>(() => ConditionText.Parse(text, Config));

        Assert.Contains(reason, mistake.Message);
        Assert.Equal(position, mistake.Position);
    }

    [Theory]
    [InlineData(78, "\U0001F5A8...'")]
    [InlineData(79, "x...'")]
    public void A_long_name_is_cited_in_whole_characters(int before, string end) => Assert.EndsWith(
        end,
        Assert.Throws<ConditionTextException>(() => ConditionText.Parse($"{new string('x', before)}\U0001F5A8z", Config)).Message,
        StringComparison.Ordinal);

    [Fact]
    public void Depth_is_bounded() => Assert.Contains(
        "16 levels", Assert.Throws<ConditionTextException>(() => ConditionText.Parse(new('(', 1_000_000), Config)).Message);

    [Fact]
    public void Any_condition_reads_back_the_same_and_damaged_text_is_read_or_refused()
    {
        var random = new Random(4);
        for (var round = 0; round < 1000; round++)
        {
            var condition = Any(random, 0).Resolve(Config);
            var text = ConditionText.Format(condition, Config);
            Assert.Equal(condition, ConditionText.Parse(text, Config));

            var at = random.Next(text.Length);
            var damaged = text.Remove(at, 1).Insert(at, ((string[])["", "(", ")", "\"", " ", ":"])[random.Next(6)]);
            Assert.True(Record.Exception(() => ConditionText.Parse(damaged, Config)) is null or ConditionTextException, damaged);
        }
    }

    private static ConditionReference Use(string name) => new(Config.All<LibraryCondition>().Find(name)!.Id);

    private static Condition Any(Random random, int depth)
    {
        var (left, right) = (Pick(Config.Attributes.All), Pick(Config.Attributes.All));
        var test = new AttributeCondition(left.Dictionary, left.Name, Pick(Awkward)) { Operator = Pick([.. Operators.Names]) };
        var hours = new HourRange(new(random.Next(24), random.Next(60)), new(random.Next(24), 59));
        var dates = new DateRange(new(2026, 1, random.Next(1, 32)), new(2027, 2, 3));
        Condition condition = random.Next(depth < 3 ? 8 : 5) switch
        {
            0 => test,
            1 => test with { ValueDictionary = right.Dictionary, Value = right.Name },
            2 => Use(Pick(Awkward)),
            3 => new TimeCondition { Days = [DayOfWeek.Monday, DayOfWeek.Sunday], Hours = hours, ExceptDates = dates },
            4 => new TimeCondition { ExceptDays = [(DayOfWeek)random.Next(7)], ExceptHours = hours, Dates = dates },
            5 => new AllOf([Any(random, depth + 1), Any(random, depth + 1), Any(random, depth + 1)]),
            6 => new AllOf([Any(random, depth + 1), Any(random, depth + 1)]),
            _ => new AnyOf([Any(random, depth + 1), Any(random, depth + 1)]),
        };
        return condition with { Negate = random.Next(3) == 0 };

        T Pick<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];
    }
}

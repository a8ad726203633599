using Limen.Core.Attempts;

namespace Limen.Core.Tests.Attempts;

public class FailureReasonTests
{
    /// <summary>The steps that only report progress. A new step must be listed here or explained in the catalogue.</summary>
    private static readonly int[] Progress =
    [
        11006, 11018, 11503, 11504, 11507, 11522, 11806, 11808, 11814, 12000, 12005, 12300, 12301, 12302,
        12306, 12500, 12502, 12506, 12800, 12811, 12816, 90120, 90121, 90122, 90123, 90124, 90125, 90126,
        11001, 11002, 11003, 11004, 11017, 11027, 11028, 11100, 11101, 11104, 11201, 11202, 11203, 11204, 11217, 11218, 11219,
        11220, 11221, 11222, 11223, 11224, 15004, 15006, 15008, 15013, 15016, 15036, 15041, 15049, 22037, 22057, 22058, 22060,
        22061, 22062, 24209, 24210, 24211, 24212, 24216, 24217, 11022, 22016, 22059, 22072, 24430, 90010,
    ];

    [Fact]
    public void Every_step_is_either_progress_or_explained() =>
        Assert.All(Enum.GetValues<Step>(), step =>
            Assert.Equal(Progress.Contains((int)step), FailureReasons.Find((int)step) is null));

    [Fact]
    public void Every_outcome_that_is_a_failure_is_explained() => Assert.All(
        Enum.GetValues<Outcome>(),
        outcome => Assert.Equal(new Verdict { Outcome = outcome }.Passed, FailureReasons.Find((int)outcome) is null));

    [Fact]
    public void Every_reason_has_a_short_text_and_whole_sentences() => Assert.All(FailureReasons.All, reason =>
    {
        Assert.InRange(reason.Text.Length, 5, 60);
        Assert.EndsWith(".", reason.Cause);
        Assert.EndsWith(".", reason.Resolution);
    });

    [Theory]
    [InlineData(Step.UnknownDevice, "limen device add NAME ADDRESS --secret S")]
    [InlineData(Step.UnknownIdentity, "limen endpoint add MAC")]
    [InlineData(Step.UnknownIdentity, "limen user add NAME")]
    public void The_commonest_failures_name_the_command_that_mends_them(Step step, string command) =>
        Assert.Contains(command, FailureReasons.Find((int)step)!.Resolution);
}

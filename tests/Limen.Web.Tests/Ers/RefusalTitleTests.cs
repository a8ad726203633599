using Limen.Web.Ers.Lists;

namespace Limen.Web.Tests.Ers;

public sealed class RefusalTitleTests
{
    [Theory]
    [InlineData(1998, "\U0001F5A8…")]
    [InlineData(1999, "x…")]
    public void A_long_title_is_cut_between_characters(int before, string end) => Assert.EndsWith(
        end, ListQuery.Refusal($"{new string('x', before)}\U0001F5A8z").Titles.Single(), StringComparison.Ordinal);
}

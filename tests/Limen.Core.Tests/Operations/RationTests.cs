using Limen.Core.Operations;
using Microsoft.Extensions.Time.Testing;

namespace Limen.Core.Tests.Operations;

public class RationTests
{
    [Fact]
    public void Each_window_serves_a_few_keys_and_the_next_tells_what_was_refused()
    {
        var time = new FakeTimeProvider();
        var ration = new Ration<char>(time, TimeSpan.FromSeconds(10), keys: 2, perKey: 1);
        Assert.Equal("ab", string.Concat("aaabca".Where(key => ration.TryTake(key, out _))));
        time.Advance(TimeSpan.FromSeconds(10));
        Assert.Equal((true, 3), (ration.TryTake('a', out var refused), refused));
    }
}

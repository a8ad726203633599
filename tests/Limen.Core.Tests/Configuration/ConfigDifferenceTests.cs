using Limen.Core.Configuration;
using Limen.Core.Posture;
using Limen.Core.Profiling;

namespace Limen.Core.Tests.Configuration;

public sealed class ConfigDifferenceTests
{
    [Fact]
    public void Checks_and_durations_are_spelled_as_in_a_file()
    {
        var after = ConfigSnapshot.Of(
        [
            new EndpointProfile { Id = Guid.NewGuid(),
                Name = "Kiosk", Checks = [new("host-name", "startsWith", ["a-", "b-"], 20)] },
            new PostureRequirement { Id = Guid.NewGuid(), Name = "Laptops", Grace = TimeSpan.FromHours(36) },
        ]);

        var values = ConfigDifference.Between(
            ConfigSnapshot.Empty, after).SelectMany(each => each.Fields, (_, field) => field.After);

        Assert.Equal(["36h", "host-name startsWith [a-, b-] (certainty 20)"], values.Order());
    }
}

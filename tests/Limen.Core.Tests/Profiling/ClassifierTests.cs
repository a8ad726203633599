using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Profiling;

namespace Limen.Core.Tests.Profiling;

public sealed class ClassifierTests
{
    private static readonly EndpointProfile Acme = Profile("Acme", Check(ClueNames.Vendor, "acme", 10));
    private static readonly NamedValue MadeByAcme = new(ClueNames.Vendor, "ACME Ltd");
    private static readonly NamedValue NamedLift = new(ClueNames.HostName, "lift-1");

    [Fact]
    public void A_child_fits_only_if_its_parent_does()
    {
        var classifier = Of(Acme, Profile("Lift", Check(ClueNames.HostName, "lift", 50)) with { ParentId = Acme.Id });
        Assert.Null(classifier.Classify([NamedLift]));
        Assert.Equal("Acme", classifier.Classify([MadeByAcme])?.Profile.Name);
        Assert.Equal("Lift", classifier.Classify([MadeByAcme, NamedLift])?.Profile.Name);
    }

    [Theory]
    [InlineData(30, true)]
    [InlineData(31, false)]
    public void Checks_add_up_to_the_minimum(int minimum, bool fits)
    {
        var lift = Profile("Lift", Check(ClueNames.Vendor, "acme", 10), Check(ClueNames.HostName, "lift", 20));
        Assert.Equal(fits, Of(lift with { MinimumCertainty = minimum }).Classify([MadeByAcme, NamedLift]) is not null);
    }

    [Fact]
    public void A_negative_weight_hands_the_win_to_another()
    {
        var classifier = Of(Acme, Profile("Door", Check(ClueNames.Vendor, "acme", 40), Check(ClueNames.HostName, "lift", -35)));
        Assert.Equal("Door", classifier.Classify([MadeByAcme])?.Profile.Name);
        Assert.Equal("Acme", classifier.Classify([MadeByAcme, NamedLift])?.Profile.Name);
    }

    [Fact]
    public void The_whole_path_counts_and_is_explained()
    {
        var lift = Profile("Lift", Check(ClueNames.HostName, "lift", 30), Check(ClueNames.HostName, "-1", -5));
        var rival = Profile("Rival", Check(ClueNames.HostName, "lift", 34));
        var result = Of(Acme, lift with { ParentId = Acme.Id }, rival).Classify([MadeByAcme, NamedLift])!;
        Assert.Equal(35, result.Certainty);
        Assert.Equal(
            [new("Acme", "OUI", "ACME Ltd", 10), new("Lift", "host-name", "lift-1", 30), new("Lift", "host-name", "lift-1", -5)],
            result.Contributions);
    }

    [Fact]
    public void A_tie_goes_to_the_first_by_name() => Assert.Equal(
        "A",
        Of([.. "CAB".Select(name => Acme with { Id = Guid.NewGuid(), Name = $"{name}" })]).Classify([MadeByAcme])?.Profile.Name);

    [Fact]
    public void A_negative_operator_needs_the_clue_and_none_of_its_values()
    {
        var classifier = Of(Profile("Other", new ProfileCheck(ClueNames.HostName, "notContains", ["door", "lift"], 10)));
        Assert.Null(classifier.Classify([MadeByAcme]));
        Assert.Null(classifier.Classify([NamedLift]));
        Assert.NotNull(classifier.Classify([new(ClueNames.HostName, "pump")]));
    }

    [Theory]
    [InlineData("00:00:5E:00:53:01", ClueNames.Vendor, ClueNames.RandomMac)]
    [InlineData("02:00:5E:00:53:01", ClueNames.RandomMac, ClueNames.Vendor)]
    public void A_MAC_has_a_vendor_or_is_random(string mac, string present, string absent)
    {
        var names = Classifier.CluesOf(new() { Mac = MacAddress.Parse(mac) }, new OneVendor()).Select(clue => clue.Name).ToList();
        Assert.Contains(present, names);
        Assert.DoesNotContain(absent, names);
    }

    private static Classifier Of(params EndpointProfile[] profiles) => Classifier.Of(ConfigSnapshot.Of(profiles));

    private static EndpointProfile Profile(string name, params ProfileCheck[] checks) =>
        new() { Id = Guid.NewGuid(), Name = name, Checks = [.. checks] };

    private static ProfileCheck Check(string clue, string part, int certainty) => new(clue, "contains", [part], certainty);

    private sealed class OneVendor : IMacVendors
    {
        public string Find(MacAddress mac) => "ACME Ltd";
    }
}

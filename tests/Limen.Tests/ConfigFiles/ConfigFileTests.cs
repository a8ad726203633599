using System.Reflection;
using Limen.Access;
using Limen.ConfigFiles;
using Limen.Core;
using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Core.Policy;
using Limen.Core.Posture;
using Limen.Core.Profiling;

namespace Limen.Tests.ConfigFiles;

public sealed class ConfigFileTests
{
    private static readonly ConfigSnapshot Fresh = Install();

    [Fact]
    public void Every_property_of_every_section_survives_an_export()
    {
        var first = Apply(Everything(), Fresh);
        var second = Apply(Export(first), Fresh);

        Assert.Equal(Export(first), Export(second));
        Assert.Empty(Changes(Export(first), first));

        // A property passes only if the copy has it at a value other than its default, so the sample must use each.
        var records = Sections.All.SelectMany(section => second.All(section.Kind).Entities).SelectMany(WithParts).ToList();
        string[] notInFiles = ["Id", "Extras", "Rank", "Version", "Generation"];
        Assert.Empty(
            from shape in Sections.All.Select(section => section.Shape).Concat(Sections.Parts)
            from property in shape.Type.GetProperties()
            where property.CanWrite && !notInFiles.Contains(property.Name)
            where property.Name != nameof(Entity.Description) || shape.Type == typeof(UserGroup)
            where !records.Any(record => record.GetType() == shape.Type && IsSet(property, record))
            select $"{shape.Type.Name}.{property.Name}");
    }

    [Fact]
    public void What_only_the_APIs_can_set_is_kept()
    {
        var edit = new ConfigEdit(Apply(Everything(), Fresh));
        var device = edit.Put(
            edit.Config.All<NetworkDevice>().Find("switch1")! with { Extras = new("{}"), SharedSecret = new("own") });
        var set = edit.Config.All<PolicySet>().Find("Berlin")!;
        edit.Put(set with { Rank = -7, Condition = new AllOf([set.Condition!]) });

        Assert.Empty(Changes(Export(edit.Config), edit.Config));
        var after = new ConfigFile("f", Export(edit.Config).Replace("1701", "1702").Replace("Staff rule", "Team"), _ => null)
            .Plan(edit.Config, default).Config;
        Assert.Equal(device with { CoaPort = 1702 }, after.Find(device.Id));
        Assert.Equal(set.Authorization[^1].Id, ((PolicySet)after.Find(set.Id)!).Authorization[^1].Id);
    }

    [Fact]
    public void Any_text_survives_an_export()
    {
        var (random, edit) = (new Random(7), new ConfigEdit(Fresh));
        string[] pieces =
            ["null", "~", " ", "#", ": ", "-", "'", "\"", "\\", "\n", "\r", "\t", "[", "*", "!", "é", "😀", "\u2028", "no"];
        for (var i = 0; i < 300; i++)
        {
            edit.Put(new UserGroup { Name = $"g{i}", Description = string.Concat(random.GetItems(pieces, random.Next(5))) });
        }

        Assert.Empty(Changes(Export(edit.Config), edit.Config));
    }

    [Fact]
    public void A_damaged_file_is_applied_or_refused_with_a_reason()
    {
        var (random, text) = (new Random(11), Everything());
        for (var round = 0; round < 200; round++)
        {
            var at = random.Next(text.Length - 20);
            var damaged = text.Remove(at, random.Next(20)).Insert(at, $"{" \t\n:-[]{}&*!|\"'#/"[random.Next(17)]}");
            var failure = Record.Exception(() => Apply(damaged, Fresh));
            Assert.True(failure is null or OperatorException, $"{failure}");
        }
    }

    [Fact]
    public void Every_mistake_is_named_once_with_its_line()
    {
        var lines = Refusal("""
            authorizationProfiles:
              - name: Staff
                vlan: 5000
                dcal: x
                idleSeconds: soon
                voice: true
                voice: false
              - name: staff
            policySets:
              - name: Default
                authorization:
                  - name: One
                    condition: Wired_MBA
                    profiles: [Staf]
                  - name: Two
                    condition: IdentityGroup:Name equals "User Identity Groups:Nobody"
                    profiles: Staff
                  - name: Three
                    profiles: Staff
            devices:
              - name: switch1
                networks: [192.0.2.300]
                sharedSecret: hunter2
            users: []
            """).Split('\n');

        (int Line, string Text)[] expected =
        [
            (3, "1 to 4094"), (4, "did you mean 'dacl'?"), (5, "not a whole number"), (7, "already on line 6"),
            (8, "already on line 2"), (12, "the last rule must be the default"), (13, "did you mean 'Wired_MAB'?"),
            (14, "did you mean 'Staff'?"), (16, "no such user or endpoint group"), (22, "not an IP address"),
            (23, "does not belong"), (24, "allowed here: policySets,"),
        ];
        Assert.All(expected, each => Assert.Single(lines, line =>
            line.StartsWith($"f, line {each.Line}: ", StringComparison.Ordinal) && line.Contains(each.Text)));
        Assert.Equal(expected.Length + 1, lines.Length);
        Assert.DoesNotContain(lines, line => line.Contains("hunter2"));
    }

    [Theory]
    [InlineData("", "expected sections")]
    [InlineData("devices:\n", "line 1: devices: expected a list")]
    [InlineData("userGroups:\n\t- name: a\n", "line 2: this line is indented with a tab")]
    [InlineData("userGroups:\n  - name: a\n\tdescription: b\n", "line 3: this line is indented with a tab")]
    [InlineData("userGroups: []\n---\ndevices: []\n", "line 2: a second document")]
    [InlineData("userGroups: &a [*a]", "no anchor &a")]
    [InlineData("userGroups: [[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]", "more than 16 deep")]
    [InlineData("conditions: [{name: a, condition: a}]", "refers to itself")]
    [InlineData("conditions: [{name: a}]", "at least one condition")]
    [InlineData("conditions:\n- name: a\n  condition: ! Wired_MAB", "as a tag")]
    [InlineData("policySets: [{name: Default}, {name: a, condition: Wired_MAB}]", "must come last")]
    [InlineData("globalExceptions:\n- name: a\n  profiles: DenyAccess", "line 2: rule list")]
    public void A_bad_file_is_refused_with_its_cause(string text, string cause) => Assert.Contains(cause, Refusal(text));

    [Fact]
    public void Aliases_work_and_their_expansion_is_bounded()
    {
        var config = Apply("userGroups: [{name: a, description: &d same}, {name: b, description: *d}]", Fresh);
        Assert.Equal("same", config.All<UserGroup>().Find("b")!.Description);

        var levels = Enumerable.Range(1, 12)
            .Select(n => $"k{n}: &a{n} [{string.Join(", ", Enumerable.Repeat($"*a{n - 1}", 9))}]\n");
        Assert.Contains("aliases expand", Refusal($"k0: &a0 x\n{string.Concat(levels)}"));
    }

    [Fact]
    public void Only_profiles_that_differ_from_the_library_are_exported()
    {
        var edit = new ConfigEdit(Fresh);
        edit.Put(Fresh.All<EndpointProfile>().Find("Android")! with { MinimumCertainty = 77 });

        Assert.Contains("\nprofiles: []\n", Export(Fresh));
        Assert.Empty(Changes("profiles: []", Fresh));
        Assert.Contains("\nprofiles:\n  - name: Android\n", Export(edit.Config));
        Assert.Equal(77, Apply(Export(edit.Config), Fresh).All<EndpointProfile>().Find("Android")!.MinimumCertainty);
    }

    [Fact]
    public void A_requirement_tells_namesakes_apart()
    {
        var config = Apply(Everything(), Fresh);
        var requirement = config.All<PostureRequirement>().Single();

        Assert.Equal(
            [typeof(EndpointGroup), typeof(EndpointProfile), typeof(LogicalProfile), typeof(EndpointProfile)],
            requirement.AppliesTo.Select(id => config.Find(id)!.GetType()));
        Assert.Equal(TimeSpan.FromHours(36), requirement.Grace);
    }

    [Fact]
    public void Mistakes_in_profiles_and_requirements_have_their_lines()
    {
        var lines = Refusal("""
            profiles:
              - name: Kiosk
                checks:
                  - {clue: OUI, operator: contains, values: Acme, certainty: 10}
                  - {clue: colour, operator: contains, values: red, certainty: 10}
                  - {clue: OUI, operator: matches, values: "(", certainty: 10}
                  - OUI contains Acme
            postureRequirements:
              - name: Healthy
                appliesTo:
                  - Android
                  - group/Kiosk
                grace: soon
                checks: []
            """).Split('\n');

        foreach (var (line, words) in new[]
        {
            (5, "'colour' is not one of"), (6, "OUI matches needs"), (7, "each is like"),
            (11, "profile/Android or group/Android"),
            (12, "no endpoint group 'Kiosk'"), (13, "not a duration"), (14, "1 to 100 checks"),
        })
        {
            Assert.Contains(words, Assert.Single(lines, each => each.Contains($"f, line {line}:", StringComparison.Ordinal)));
        }
    }

    private static string Everything() =>
        File.ReadAllText(Path.Combine(ArchitectureTests.Root, "tests/Limen.Tests/ConfigFiles/everything.yaml"));

    private static ConfigSnapshot Install()
    {
        var edit = new ConfigEdit(ConfigSnapshot.Of(BuiltIns.All, RadiusVocabulary.Instance));
        BuiltIns.All.ToList().ForEach(entity => edit.Put(entity));
        return edit.Config;
    }

    private static ConfigSnapshot Apply(string text, ConfigSnapshot config) =>
        new ConfigFile("f", text, _ => "secret").Plan(config, default).Config;

    private static IReadOnlyList<Change> Changes(string text, ConfigSnapshot config)
    {
        var edit = new ConfigEdit(config);
        new ConfigFile("f", text, _ => null).ApplyTo(edit);
        return edit.Changes;
    }

    private static string Refusal(string text) => Assert.Throws<OperatorException>(() => Apply(text, Fresh)).Message;

    private static string Export(ConfigSnapshot config)
    {
        using var output = new StringWriter();
        ConfigFile.Export(config, output);
        return output.ToString();
    }

    private static IEnumerable<object> WithParts(object record) => record.GetType().GetProperties()
        .Select(property => property.GetValue(record))
        .SelectMany(value => value as IEnumerable<object?> ?? [value]).OfType<object>().Append(record);

    private static bool IsSet(PropertyInfo property, object record) => !Equals(
        property.GetValue(record),
        property.GetValue(record is Entity or Rule ? Activator.CreateInstance(record.GetType())
            : System.Runtime.CompilerServices.RuntimeHelpers.GetUninitializedObject(record.GetType())));
}

using System.Net;
using Limen.Access.Vendors;
using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Policy;
using Limen.Radius;
using Microsoft.Extensions.Time.Testing;

namespace Limen.Access.Tests.Policy;

/// <summary>
/// The policy engine with the real dictionary, a user, an enrolled endpoint, and a directory that says what it is told to.
/// </summary>
internal sealed class Site : IDirectoryClient
{
    public const string Password = "Right-pass-1";

    public Site()
    {
        Engine = new(this, Time);
        Change(edit =>
        {
            BuiltIns.All.ToList().ForEach(entity => edit.Put(entity));
            edit.Put(new User { Name = "user1", Password = new(Password), GroupIds = [edit.Ensure<UserGroup>("Staff").Id] });
            edit.Put(new Endpoint { Mac = Mac, GroupId = edit.Ensure<EndpointGroup>("Printers").Id });
        });
    }

    public static MacAddress Mac { get; } = MacAddress.Parse("02:00:5E:10:00:01");

    /// <summary>A Sunday, at nine in the morning.</summary>
    public FakeTimeProvider Time { get; } = new(new(2026, 3, 1, 9, 0, 0, TimeSpan.Zero));

    public PolicyEngine Engine { get; }

    public ConfigSnapshot Config { get; private set; } = ConfigSnapshot.Of([], RadiusVocabulary.Instance);

    public Dictionary<string, DirectoryAnswer> Answers { get; } = [];

    public List<string> Asked { get; } = [];

    public Trail Trail { get; private set; } = new();

    public static AttributeCondition Test(string text) => text.Split('|') is [var name, var op, var value]
        ? new(name.Split(':')[0], name.Split(':')[1], value) { Operator = op }
        : throw new FormatException(text);

    public static LoginRequest Mab(params string[] attributes)
    {
        var writer = new AttributeWriter();
        Array.ForEach(attributes, writer.Add);
        var nas = new Nas { Source = IPAddress.Parse("192.0.2.10"), DeviceGroups = ["Location#All Locations#Berlin#Floor 1"] };
        var called = new AttributeList(writer.Written).GetText(AttributeType.CalledStationId);
        return new(new() { Nas = nas, Mac = Mac, CalledStationId = called, RadiusUserName = "outer" }, writer.Written.ToArray(),
            Protocol.Lookup);
    }

    public static LoginRequest As(string name, string password = Password, Protocol protocol = Protocol.Pap) =>
        Mab() with { Protocol = protocol, UserName = name, Credential = new PlainPassword(new(password)) };

    public IReadOnlyList<Problem> Try(Action<ConfigEdit> change)
    {
        var edit = new ConfigEdit(Config, Time.GetUtcNow().UtcDateTime);
        change(edit);
        var problems = edit.Validate();
        Config = problems.Count == 0 ? edit.Config.Prepare() : Config;
        return problems;
    }

    public void Change(Action<ConfigEdit> change) => Assert.Empty(Try(change));

    /// <summary>Puts rules that admit ahead of the default set's own, named 0, 1 and so on.</summary>
    public IReadOnlyList<Problem> TryRules(params Condition[] conditions) => TryRules(conditions.Select((condition, index) =>
        new AuthorizationRule { Name = $"{index}", Condition = condition, ProfileIds = [AuthorizationProfile.PermitId] }));

    public IReadOnlyList<Problem> TryRules(IEnumerable<AuthorizationRule> rules) => Try(edit =>
    {
        var set = edit.Config.All<PolicySet>().Find(PolicySet.DefaultId)!;
        edit.Put(set with { Authorization = [.. rules, .. set.Authorization.SkipWhile(rule => char.IsDigit(rule.Name[0]))] });
    });

    public Decision Decide(LoginRequest request) =>
        Engine.DecideAsync(Config, request, Trail = new()).AsTask().GetAwaiter().GetResult();

    public Task<DirectoryAnswer> AskAsync(LdapDirectory directory, string userName, Secret? password)
    {
        Asked.Add(directory.Name);
        return Task.FromResult(Answers[directory.Name]);
    }
}

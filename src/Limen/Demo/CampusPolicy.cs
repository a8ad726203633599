using Limen.Core.Configuration;
using Limen.Core.Policy;

namespace Limen.Demo;

/// <summary>
/// A policy set for the demo's devices alone. It only adds what is missing, so that a directory given by --data loses nothing.
/// </summary>
internal static class CampusPolicy
{
    public const string Printers = "Printers", Phones = "Phones", Cameras = "Cameras";
    public const string Employees = "Employees", Contractors = "Contractors";
    public const string CameraVlan = "40";

    private const string SetName = "Demo campus";

    /// <summary>The devices and groups must be there already.</summary>
    public static void Add(Site site, ConfigEdit edit)
    {
        if (edit.Config.All<PolicySet>().Find(SetName) is not null)
        {
            return;
        }

        var lobby = $"Network Access:NetworkDeviceName equals {site.Lobby.Name}";
        var printing = Acl("Printing", "permit ip any host 192.0.2.50");
        var restricted = Result("Restricted", "99", Acl("Updates_only", "permit tcp any host 192.0.2.80 eq 443"));
        var set = new PolicySet
        {
            Name = SetName,
            Condition = When("Network Access:NetworkDeviceName startsWith demo-"),
            Authentication =
            [
                Mab("MAB in the lobby", $"Wired_MAB and {lobby}") with { IfUserNotFound = FailureChoice.Continue },
                Mab("MAB", "Wired_MAB"),
                new() { Name = Rule.DefaultName },
            ],
            Authorization =
            [
                Give("Blocked", InGroup("Endpoint", "Blocked List"), AuthorizationProfile.DenyId),
                Give("Laptops that need care", "Session:PostureStatus equals NonCompliant", restricted),
                Give("Staff", InGroup("User", Employees), Result("Staff", "10"), Employees),
                Give(Contractors, InGroup("User", Contractors), Result(Contractors, "15"), Contractors),
                Give(Phones, InGroup("Endpoint", Phones), Ensure(new AuthorizationProfile { Name = "Voice", Voice = true })),
                Give(Printers, InGroup("Endpoint", Printers), Result(Printers, "30", printing)),
                Give(Cameras, InGroup("Endpoint", Cameras), Result(Cameras, CameraVlan)),
                Give("Unknown in the lobby", $"Wired_MAB and {lobby}", restricted),
                new() { Name = Rule.DefaultName, ProfileIds = [AuthorizationProfile.DenyId] },
            ],
        };
        PolicySet.Arrange([set, .. PolicySet.InOrder(edit.Config)], edit);

        Condition When(string text) => ConditionText.Parse(text, edit.Config);

        Guid Ensure<T>(T entity) where T : Entity => (edit.Config.All<T>().Find(entity.Name) ?? edit.Put(entity)).Id;

        Guid Acl(string name, string line) => Ensure(new DownloadableAcl
        {
            Name = name,
            Lines = ["permit udp any any eq 67", "permit udp any any eq 53", line, "deny ip any any"],
        });

        Guid Result(string name, string vlan, Guid? dacl = null) =>
            Ensure(new AuthorizationProfile { Name = name, Vlan = new(vlan), DaclId = dacl });

        AuthenticationRule Mab(string name, string condition) =>
            new() { Name = name, Condition = When(condition), SourceId = InternalSource.Endpoints.Id };

        AuthorizationRule Give(string name, string condition, Guid result, string? tag = null) => new()
        {
            Name = name,
            Condition = When(condition),
            ProfileIds = [result],
            SecurityGroupId = tag is null ? null : edit.Config.All<SecurityGroup>().Find(tag)?.Id,
        };
    }

    private static string InGroup(string kind, string group) => $"IdentityGroup:Name equals \"{kind} Identity Groups:{group}\"";
}

using System.Text.Json.Nodes;
using Limen.Core.Administrators;
using Limen.Core.Configuration;
using Limen.Core.Profiling;
using Limen.Web.Ers.Model;

namespace Limen.Web.Ers.Resources;

internal sealed class ProfilerProfileResource : Resource<EndpointProfile>
{
    public override string Path => "profilerprofile";

    public override string JsonRoot => "ProfilerProfile";

    public override int MinorVersion => 0;

    public override bool IsLegacy => true;

    public override string Summary => "A kind of endpoint, such as a printer. Read-only.";

    public override Role[] Writers => [];

    public override IReadOnlyList<ErsField> Fields { get; } =
        [ErsField.Text("parentId", "The more general profile.") with { Modern = true }];

    public override string Example => """{"name":"Printer"}""";

    protected override JsonObject Write(EndpointProfile entity, ConfigSnapshot config) =>
        new() { ["parentId"] = entity.ParentId?.ToString() };

    /// <summary>No request writes a profile, but a migration brings those that endpoints are assigned to.</summary>
    protected override EndpointProfile Read(Submission submission, EndpointProfile? existing) =>
        (existing ?? new()) with { Name = submission.Name, ParentId = submission.Id("parentId") };
}

using System.Xml.Linq;

namespace Limen.Tests;

public sealed class ArchitectureTests
{
    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Limen.Radius"] = [],
        ["Limen.Eap"] = [],
        ["Limen.Core"] = [],
        ["Limen.Access"] = ["Limen.Radius", "Limen.Eap", "Limen.Core"],
        ["Limen.Storage"] = ["Limen.Core"],
        ["Limen.Web"] = ["Limen.Core"],
        ["Limen"] = ["Limen.Radius", "Limen.Eap", "Limen.Core", "Limen.Access", "Limen.Storage", "Limen.Web"],
    };

    internal static string Root { get; } = FindRoot(new(AppContext.BaseDirectory));

    [Fact]
    public void Each_project_uses_only_those_that_the_architecture_allows()
    {
        var projects = Directory.GetFiles(Path.Combine(Root, "src"), "*.csproj", SearchOption.AllDirectories);
        Assert.Equal(MayUse.Keys.Order(), projects.Select(Path.GetFileNameWithoutExtension).Order());
        Assert.All(projects, project => Assert.Empty(XDocument.Load(project).Descendants("ProjectReference")
            .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value.Replace('\\', '/')))
            .Except(MayUse[Path.GetFileNameWithoutExtension(project)])));
    }

    private static string FindRoot(DirectoryInfo directory) =>
        File.Exists(Path.Combine(directory.FullName, "Limen.slnx")) ? directory.FullName : FindRoot(directory.Parent!);
}

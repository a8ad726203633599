using Limen.Web.Console.Objects.Kinds;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Objects;

internal sealed class ObjectsArea : IConsoleArea
{
    /// <summary>The kinds, by the entry of the menu that they share.</summary>
    private static readonly ObjectKind[][] Families =
    [
        [new Endpoints(), new EndpointGroups()],
        [new Users(), new UserGroups()],
        [new Devices(), new DeviceGroups()],
        [new AuthorizationProfiles(), new Acls(), new Tags()],
        [new Profiles(), new LogicalProfiles()],
    ];

    public static IReadOnlyList<(string Label, string Url)> TabsOf(ObjectKind kind) =>
        [.. Families.First(family => family.Contains(kind)).Select(member => (member.Title, member.Path))];

    public void Map(ConsoleRoutes routes)
    {
        var uploads = new Uploads();
        foreach (var kind in Families.SelectMany(family => family))
        {
            var (editor, files) = (new Editor(kind), new Files(kind, uploads));
            routes.Get(kind.Path, Need.View, visit => visit.ShowAsync<ListPage>(Listing.Of(kind, visit)));
            routes.Post(kind.Path, Need.Edit, visit => Bulk.ApplyAsync(kind, visit));
            routes.Get($"{kind.Path}/new", Need.Edit, editor.ShowAsync);
            routes.Post($"{kind.Path}/new", Need.Edit, editor.SaveAsync);
            routes.Get($"{kind.Path}/{{id:guid}}", Need.View, editor.ShowAsync);
            routes.Post($"{kind.Path}/{{id:guid}}", Need.Edit, editor.SaveAsync);
            routes.Post($"{kind.Path}/{{id:guid}}/delete", Need.Edit, editor.DeleteAsync);
            if (kind.FileHeader is not null)
            {
                routes.Get($"{kind.Path}/export", Need.View, files.ExportAsync);
                routes.Get($"{kind.Path}/import", Need.Edit, files.AskAsync);
                routes.Upload($"{kind.Path}/import", Need.Edit, Uploads.MaxBytes, files.PreviewAsync);
                routes.Post($"{kind.Path}/import/confirm", Need.Edit, files.ImportAsync);
            }
        }
    }
}

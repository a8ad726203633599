using Limen.Core.Configuration;
using Limen.Web.Ers.Model;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Ers.Calls;

/// <summary>The calls on one object. A write looks it up inside the change, so that no concurrent write is lost.</summary>
internal static class ObjectCalls
{
    public static Task GetAsync(ErsRequest request)
    {
        var (resource, config) = (request.Resource, request.Call.Config);
        var document = resource.Describe(request.Find(config), config);
        return request.Answers.ObjectAsync(resource, Documents.Mask(resource.Shape, document, request.Call.MayWrite));
    }

    public static async Task CreateAsync(ErsRequest request)
    {
        var sent = await request.ReadObjectAsync();
        Entity? created = null;
        await request.Call.ChangeAsync(edit => created = request.Resource.Apply(sent, null, WriteMode.Replace, edit));
        var id = Uri.EscapeDataString(request.Resource.IdOf(created!));
        request.Answers.Located(StatusCodes.Status201Created, $"{request.Url.Of(request.Resource)}/{id}");
    }

    public static async Task UpdateAsync(ErsRequest request, WriteMode mode)
    {
        var (resource, sent) = (request.Resource, await request.ReadObjectAsync());
        List<UpdatedField> updated = [];
        await request.Call.ChangeAsync(edit =>
        {
            var existing = request.FindOwn(edit.Config);
            var before = resource.Describe(existing, edit.Config);
            var changed = resource.Apply(sent, existing, mode, edit);

            // Only a valid object can be described. The store refuses any other when this returns.
            if (edit.Validate().Count == 0)
            {
                updated = UpdatedField.Between(resource.Shape, before, resource.Describe(changed, edit.Config));
            }
        });
        await request.Answers.UpdatedFieldsAsync(updated);
    }

    public static async Task DeleteAsync(ErsRequest request)
    {
        await request.Call.ChangeAsync(edit => edit.Delete(request.FindOwn(edit.Config)));
        request.Answers.NoContent();
    }
}

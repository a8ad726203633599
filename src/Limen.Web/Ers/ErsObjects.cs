using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Web.Ers.Model;
using Limen.Web.Ers.Resources;

namespace Limen.Web.Ers;

/// <summary>
/// Objects in the shape of the ERS API, for imports and migrations, which then read ISE's fields exactly as the API does.
/// A resource is named by its path, such as <c>networkdevice</c>.
/// </summary>
public static class ErsObjects
{
    /// <summary>
    /// Changes the fields of <paramref name="existing"/> that are given, or makes an object, with this id if there is one.
    /// </summary>
    /// <exception cref="InvalidDocumentException">Fields are missing or have values that are not allowed.</exception>
    public static Entity Put(string resource, JsonObject fields, Entity? existing, ConfigEdit edit, Guid id = default) =>
        Catalog.Find(resource)!.Apply(fields, existing, WriteMode.Merge, edit, id);

    /// <summary>The object's fields. Passwords read as asterisks, and so do shared secrets unless they are asked for.</summary>
    public static JsonObject Describe(string resource, Entity entity, ConfigSnapshot config, bool withSharedSecrets) =>
        Documents.Mask(Catalog.Find(resource)!.Shape, Catalog.Find(resource)!.Describe(entity, config), withSharedSecrets);
}

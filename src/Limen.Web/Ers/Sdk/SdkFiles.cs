using System.IO.Compression;
using System.Text;
using Limen.Web.Ers.Resources;

namespace Limen.Web.Ers.Sdk;

/// <summary>Something that is served under <c>/ers/sdk/</c>. Its content is made when it is first asked for.</summary>
internal sealed record SdkFile(string Name, string Purpose, string ContentType, Lazy<byte[]> Content);

/// <summary>The downloads.</summary>
internal static class SdkFiles
{
    private const string Folder = "Limen.Web.Ers.Sdk.Files.";

    public static readonly IReadOnlyList<SdkFile> All =
    [
        Schema("ers", "Lists, errors, updated fields, versions and bulk status. The others import it.", () => Text("ers.xsd")),
        Schema("ers-v2", "Lists as release 2 and later write them.", () => Text("ers-v2.xsd")),
        .. Catalog.All.GroupBy(resource => resource.Namespace).Select(group => Schema(
            group.Key, string.Join(", ", group.Select(resource => resource.Path)), () => ResourceSchema.Write(group.Key, group))),
        Schema("sga", "sgt, in the namespace that release 1.2 gave it.",
            () => ResourceSchema.Write("sga", [Catalog.Find("sgt")!])),
        new("openapi.json", "Every call in JSON, as OpenAPI 3.", "application/json", Utf8(OpenApi.Write)),
        Demo("ers-demo-java.zip", "A small application that needs only a JDK.", "Java"),
        Demo("ers-demo-csharp.zip", "The same in C#.", "CSharp"),
    ];

    /// <summary>An embedded file of the folder Files.</summary>
    public static string Text(string name)
    {
        using var reader = new StreamReader(typeof(SdkFiles).Assembly.GetManifestResourceStream(Folder + name)!);
        return reader.ReadToEnd();
    }

    private static SdkFile Schema(string label, string purpose, Func<string> text) =>
        new($"{label}.xsd", purpose, "application/xml", Utf8(text));

    private static SdkFile Demo(string name, string purpose, string language) =>
        new(name, purpose, "application/zip", new(() => Zip($"{Folder}{language}.")));

    private static Lazy<byte[]> Utf8(Func<string> text) => new(() => Encoding.UTF8.GetBytes(text()));

    private static byte[] Zip(string prefix)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            var names = typeof(SdkFiles).Assembly.GetManifestResourceNames();
            foreach (var name in names.Where(name => name.StartsWith(prefix, StringComparison.Ordinal)))
            {
                using var entry = new StreamWriter(zip.CreateEntry(name[prefix.Length..]).Open());
                entry.Write(Text(name[Folder.Length..]));
            }
        }

        return bytes.ToArray();
    }
}

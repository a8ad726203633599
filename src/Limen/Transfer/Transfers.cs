using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Tables;
using Limen.Transfer.Templates;

namespace Limen.Transfer;

/// <summary>Gives the console what <c>limen import</c> and <c>limen export</c> do.</summary>
internal sealed class Transfers : ITransfers
{
    private const int RowsPerPiece = 500;

    public IImport Open(EntityKind kind, byte[] content, string file) => Of(kind).Open(content, file);

    public IEnumerable<string> Export(EntityKind kind, ConfigSnapshot config, bool asTemplate) =>
        Of(kind).Rows(config, asTemplate).Chunk(RowsPerPiece).Select(rows =>
        {
            using var text = new StringWriter();
            TableWriter.Write(text, rows);
            return text.ToString();
        });

    private static Transfer Of(EntityKind kind) =>
        kind.Type == typeof(Endpoint) ? Of(Layouts.Endpoints, EndpointTemplate.Layout)
        : kind.Type == typeof(User) ? Of(Layouts.Users, UserTemplate.Layout)
        : kind.Type == typeof(NetworkDevice) ? Of(Layouts.Devices, DeviceTemplate.Layout)
        : kind.Type == typeof(DeviceGroup) ? Of(DeviceGroupTemplate.Layout, DeviceGroupTemplate.Layout)
        : throw new ArgumentException($"There is no table of the kind {kind.Key}.", nameof(kind));

    private static Transfer Of<T>(Layout<T> layout, Layout<T> template) where T : Entity => new(
        (content, file) => new Import<T>([layout, template], content, file),
        (config, asTemplate) => (asTemplate ? template : layout).Rows(config, withSecrets: false));

    private sealed record Transfer(Func<byte[], string, IImport> Open, Func<ConfigSnapshot, bool, IEnumerable<string[]>> Rows);
}

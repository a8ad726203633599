using Limen.Core.Identities;
using Limen.Core.Profiling;
using Limen.Storage;

namespace Limen.Profiling;

internal sealed class MacVendors(DataDirectory directory) : IMacVendors
{
    public string? Find(MacAddress mac) => directory.Path.Length < 0 ? "" : null;
}

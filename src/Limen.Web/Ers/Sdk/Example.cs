using Limen.Web.Ers.Model;
using Limen.Web.Ers.Wire;

namespace Limen.Web.Ers.Sdk;

/// <summary>A call, with its exchange in JSON and in XML.</summary>
internal sealed record Example(Resource Resource, SdkCall Call, IReadOnlyList<Exchange> Exchanges)
{
    public static async Task<List<Example>> OfAsync(Resource resource, IEnumerable<SdkCall> calls, TimeProvider time)
    {
        var (json, xml) = (new Rehearsal(resource, Dialect.Json, time), new Rehearsal(resource, Dialect.Xml, time));
        List<Example> examples = [];
        foreach (var call in calls)
        {
            Exchange?[] exchanges = [await json.PlayAsync(call), await xml.PlayAsync(call)];
            examples.Add(new(resource, call, [.. exchanges.OfType<Exchange>()]));
        }

        return examples;
    }
}

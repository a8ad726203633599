using Limen.Core.Identities;
using Limen.Web.Ers.Calls;
using Limen.Web.Ers.Model;

namespace Limen.Web.Ers.Resources;

/// <summary>
/// Registration, and the calls about endpoints that ISE shuts out after repeated failures. Limen shuts out none.
/// </summary>
internal static class EndpointActions
{
    public static readonly ErsAction[] All =
    [
        new("PUT", "register", "register", RegisterAsync),
        new("PUT", "{id}/deregister", "deregister", DeregisterAsync),
        new("GET", "getrejectedendpoints", "getrejectedendpoints", RejectedAsync),
        new("PUT", "{id}/releaserejectedendpoint", "releaserejectedendpoint", ReleaseAsync),
    ];

    private static async Task RegisterAsync(ErsRequest request)
    {
        var sent = await request.ReadObjectAsync();
        await request.Call.ChangeAsync(edit =>
        {
            var existing = MacAddress.ParseOrNull(sent.Sent("mac")) is { } mac ? edit.Config.FindEndpoint(mac) : null;
            var endpoint = (Endpoint)request.Resource.Apply(sent, existing, WriteMode.Merge, edit);
            edit.Put(endpoint with { GroupId = EndpointGroup.RegisteredDevicesId, StaticGroup = true });
        });
        request.Answers.NoContent();
    }

    private static async Task DeregisterAsync(ErsRequest request)
    {
        await request.Call.ChangeAsync(edit =>
        {
            var cleared = (Endpoint)request.Resource.Apply(
                new() { ["portalUser"] = "", ["identityStore"] = "", ["identityStoreId"] = "" },
                request.FindOwn(edit.Config),
                WriteMode.Merge,
                edit);

            // One that was moved since, perhaps to the block list, stays where it is.
            if (cleared.GroupId == EndpointGroup.RegisteredDevicesId)
            {
                edit.Put(cleared with { GroupId = EndpointGroup.UnknownId, StaticGroup = false });
            }
        });
        request.Answers.NoContent();
    }

    private static Task RejectedAsync(ErsRequest request) =>
        request.Answers.OperationResultAsync(("Rejected EndPoint Count", "0"));

    private static Task ReleaseAsync(ErsRequest request)
    {
        request.Find(request.Call.Config);
        request.Answers.NoContent();
        return Task.CompletedTask;
    }
}

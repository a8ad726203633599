using Microsoft.AspNetCore.Http;

namespace Limen.Web.Ers.Sdk;

/// <summary>Serves <c>/ers/sdk</c> and its downloads to those who may use the API.</summary>
internal sealed class SdkEndpoint(ErsGate gate, TimeProvider time)
{
    private readonly Lazy<Task<string>> _page = new(() => SdkPage.WriteAsync(time));

    public Task ServeAsync(HttpContext http) => gate.ServeAsync(http, "GET-sdk", async _ =>
    {
        var response = http.Response;
        if (http.Request.RouteValues["file"] is not string name)
        {
            var page = await _page.Value;
            (response.ContentType, response.Headers.ContentSecurityPolicy) = ("text/html;charset=utf-8", SdkPage.SecurityPolicy);
            await response.WriteAsync(page);
            return;
        }

        var file = SdkFiles.All.FirstOrDefault(file => file.Name == name) ?? throw new ErsException(
            ErsError.NotFound, $"There is no such file. There are: {string.Join(", ", SdkFiles.All.Select(file => file.Name))}.");
        (response.ContentType, response.Headers.ContentDisposition) = (file.ContentType, $"attachment; filename={file.Name}");
        await response.Body.WriteAsync(file.Content.Value);
    });
}

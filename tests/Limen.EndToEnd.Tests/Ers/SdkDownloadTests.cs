using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Limen.EndToEnd.Tests;

public sealed partial class SdkDownloadTests(SdkServer sdk) : IClassFixture<SdkServer>
{
    [Theory]
    [InlineData("/ers/sdk")]
    [InlineData("/ers/sdk/ers.xsd")]
    [InlineData("/ers/sdk/ers-demo-java.zip")]
    public async Task The_sdk_is_for_administrators_only(string path)
    {
        using var stranger = sdk.Server.ApiAs("nobody", "Wrong-pass-1");
        Assert.Equal(HttpStatusCode.Unauthorized, await stranger.StatusOfAsync(path));
        stranger.Http.DefaultRequestHeaders.Authorization = null;
        Assert.Equal(HttpStatusCode.Unauthorized, await stranger.StatusOfAsync(path));
    }

    [Fact]
    public async Task A_file_that_is_not_offered_is_not_found() =>
        Assert.Equal(HttpStatusCode.NotFound, await sdk.Server.Api.StatusOfAsync("/ers/sdk/page.css"));

    [Fact]
    public async Task The_page_may_load_nothing_but_its_own_style()
    {
        using var response = await sdk.Http.GetAsync("/ers/sdk/");
        var hash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(sdk.Page.Descendants("style").Single().Value)));

        Assert.StartsWith($"default-src 'none'; style-src 'sha256-{hash}';",
            response.Headers.GetValues("Content-Security-Policy").Single());
        Assert.Empty(sdk.Page.Descendants("script"));
    }

    [Fact]
    public async Task The_openapi_description_has_the_calls_of_the_page_and_no_loose_reference()
    {
        var text = await File.ReadAllTextAsync(sdk.Downloads["openapi.json"]);
        var api = JsonNode.Parse(text)!;
        var described = api["paths"]!.AsObject().SelectMany(path =>
            path.Value!.AsObject().Select(call => $"{call.Key.ToUpperInvariant()} /ers/config{path.Key}"));
        var shown = sdk.Page.Descendants("summary").Select(call => $"{call.Element("b")!.Value} {call.Element("code")!.Value}");

        Assert.Equal(shown.Distinct().Order(), described.Order());
        Assert.Equal(
            api["components"]!["schemas"]!.AsObject().Select(schema => schema.Key).Order(),
            Reference().Matches(text).Select(match => match.Groups[1].Value).Distinct().Order());
    }

    [Fact]
    public async Task The_java_demo_compiles_and_runs()
    {
        var folder = sdk.Unzip("ers-demo-java.zip");
        string[] options = ["--release", "11", "-Xlint:all,-options", "-Werror"];
        (await ChildProcess.RunAsync("javac", [.. options, Path.Combine(folder, "ErsDemo.java")])).Succeeded();

        await AssertDemoWorksAsync("java", "-cp", folder, "ErsDemo");
    }

    [Fact]
    public async Task The_csharp_demo_compiles_and_runs()
    {
        var folder = sdk.Unzip("ers-demo-csharp.zip");
        string[] options = ["--disable-build-servers", "--artifacts-path", folder,
            "-o", Path.Combine(folder, "out")];
        (await ChildProcess.RunAsync("dotnet", ["build", Path.Combine(folder, "ErsDemo.cs"), .. options])).Succeeded();

        await AssertDemoWorksAsync("dotnet", Path.Combine(folder, "out", "ErsDemo.dll"));
    }

    private async Task AssertDemoWorksAsync(string program, params string[] arguments)
    {
        async Task<CommandResult> RunAsync(string authority)
        {
            using var demo = new ChildProcess(
                program,
                [.. arguments, $"https://localhost:{sdk.Server.Ers.Port}", authority, "admin"],
                new Dictionary<string, string> { ["ERS_PASSWORD"] = LimenServer.AdminPassword });
            return await demo.WaitAsync();
        }

        var output = (await RunAsync(sdk.Server.CaCertificate)).Succeeded();
        string[] life = ["POST 201", "GET 200", "PUT 200", "GET 200", "DELETE 204"];
        Assert.Equal([.. life, .. life], Exchange().Matches(output).Select(match => match.Result("$1 $2")));
        Assert.Contains("Changed by the demo", output);

        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var other = new CertificateRequest("CN=Another authority", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        var distrusting = await RunAsync(sdk.Downloads.Write("other.pem", other.ExportCertificatePem()));
        Assert.Equal((1, ""), (distrusting.ExitCode, distrusting.Output));
        Assert.Contains("certif", distrusting.Error);
    }

    [GeneratedRegex(@"^(\w+) https\S+ -> (\d+)", RegexOptions.Multiline)]
    private static partial Regex Exchange();

    [GeneratedRegex(@"#/components/schemas/(\w+)")]
    private static partial Regex Reference();
}

using System.IO.Compression;
using System.Xml.Linq;

namespace Limen.EndToEnd.Tests;

/// <summary>A new server with ERS switched on, its SDK page, and a folder with the page's downloads.</summary>
public sealed class SdkServer : IAsyncLifetime, IDisposable
{
    public LimenServer Server { get; } = new() { Environment = { ["LIMEN_ENABLE_ERS"] = "true" } };

    public TempDirectory Downloads { get; } = new();

    public HttpClient Http => Server.Api.Http;

    public XElement Page { get; private set; } = null!;

    /// <summary>The paths of the resources that the page describes.</summary>
    public IEnumerable<string> Resources =>
        Page.Descendants("section").Where(section => section.Elements("h3").Any())
            .Select(section => (string)section.Attribute("id")!);

    public async Task InitializeAsync()
    {
        await Server.StartAsync();
        Page = XElement.Parse((await Http.GetStringAsync("/ers/sdk"))["<!DOCTYPE html>".Length..]);
        foreach (var path in Page.Descendants("a").Select(link => (string)link.Attribute("href")!).Where(path => path[0] != '#'))
        {
            await File.WriteAllBytesAsync(Downloads[Path.GetFileName(path)], await Http.GetByteArrayAsync(path));
        }
    }

    /// <summary>Unpacks a download and returns its folder.</summary>
    public string Unzip(string name)
    {
        var folder = Downloads[Path.GetFileNameWithoutExtension(name)];
        ZipFile.ExtractToDirectory(Downloads[name], folder);
        return folder;
    }

    /// <summary>Checks a document against the schema of its root's namespace.</summary>
    public Task<CommandResult> XmllintAsync(string document)
    {
        var label = XElement.Parse(document).Name.NamespaceName.Split('.')[0];
        var schema = Downloads[label == "v2" ? "ers-v2.xsd" : $"{label}.xsd"];
        return ChildProcess.RunAsync("xmllint", ["--noout", "--nonet", "--schema", schema, "-"], document);
    }

    public async Task AssertValidAsync(string document)
    {
        var result = await XmllintAsync(document);
        Assert.True(result.ExitCode == 0, $"{result.Error}\n{document}");
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose()
    {
        Server.Dispose();
        Downloads.Dispose();
    }
}

using Limen.Core;
using Limen.Core.Configuration;
using Limen.Web.Console.Shell;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Console.Objects;

/// <summary>Imports and exports one kind of object.</summary>
internal sealed class Files(ObjectKind kind, Uploads uploads)
{
    private const int MaxNameLength = 80;

    public async Task ExportAsync(Visit visit)
    {
        var (response, asTemplate) = (visit.Http.Response, visit.Query("template") is not null);
        visit.Audit($"{kind.Noun} export", "");
        response.ContentType = "text/csv; charset=utf-8";
        response.Headers.ContentDisposition = $"attachment; filename={kind.Path[1..]}.csv";

        // Excel reads a file as UTF-8 only if it begins with a byte order mark. ISE's own templates have none.
        var pieces = visit.Service<ITransfers>().Export(kind.Kind, visit.Config, asTemplate);
        foreach (var piece in pieces.Prepend(asTemplate ? "" : "\uFEFF"))
        {
            await response.WriteAsync(piece, visit.Http.RequestAborted);
        }
    }

    public Task AskAsync(Visit visit) => visit.ShowAsync<ImportPage>((kind, (Preview?)null));

    public async Task PreviewAsync(Visit visit)
    {
        if (visit.Form!.Files["file"] is not { Length: > 0 and <= Uploads.MaxBytes } file)
        {
            visit.Mistakes.Add(("file", $"choose a file that is not empty and has {Uploads.MaxBytes >> 20} MB at most"));
            await AskAsync(visit);
            return;
        }

        var content = new byte[file.Length];
        await using var stream = file.OpenReadStream();
        await stream.ReadExactlyAsync(content);
        var name = string.Concat(file.FileName.Where(c => !char.IsControl(c)).Take(MaxNameLength));
        await ShowAsync(visit, new(visit.Account!.Id, kind, name, content));
    }

    public async Task ImportAsync(Visit visit)
    {
        if (uploads.Take(visit.Field("upload"), visit.Account!.Id) is not { } upload || upload.Kind != kind)
        {
            await visit.GoAsync(
                $"{kind.Path}/import", new("That preview was used already or has expired. Choose the file again.", false));
            return;
        }

        var import = visit.Service<ITransfers>().Open(kind.Kind, upload.Content, upload.Name);
        var isDone = await visit.TryChangeAsync($"import {kind.Noun}s", edit =>
        {
            import.Apply(edit, _ => { });
            if (import.Summary(edit.Changes) != upload.Summary)
            {
                throw new OperatorException("Things have changed since the preview, so nothing was imported. Here is a new one.");
            }
        });
        await (isDone ? visit.GoAsync(kind.Path, new($"Imported {upload.Summary}")) : ShowAsync(visit, upload));
    }

    private Task ShowAsync(Visit visit, Upload upload)
    {
        var preview = Preview.Of(upload, visit.Service<ITransfers>(), new(visit.Config, visit.Now));
        if (preview.Summary is null)
        {
            // The preview names every mistake that a failed import has found, with its line.
            visit.Mistakes.Clear();
            visit.Http.Response.StatusCode = StatusCodes.Status400BadRequest;
        }
        else if (preview.Changes.Count > 0)
        {
            var key = uploads.Hold(upload with { Summary = preview.Summary }, visit.Service<TimeProvider>());
            preview = preview with { Key = key };
        }

        return visit.ShowAsync<ImportPage>((kind, (Preview?)preview));
    }
}

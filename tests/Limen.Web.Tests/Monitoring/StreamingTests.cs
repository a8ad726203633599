using System.IO.Pipelines;
using Limen.Core.Sessions;
using Limen.Web.Monitoring;
using Limen.Web.Monitoring.Answers;
using Limen.Web.Xml;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Tests.Monitoring;

public class StreamingTests
{
    private const int Rows = 250_000;

    private static readonly SessionRow Row =
        new(new Session
        {
            Id = 1,
            Connection = Records.Accounting(Records.Printer).Connection,
            StartedAt = default,
            HeardAt = default
        }, "nac1");

    [Fact]
    public async Task Writing_waits_for_a_client_that_does_not_read()
    {
        var pipe = new Pipe();
        using var output = new XmlOutput(new DefaultHttpContext { Response = { Body = pipe.Writer.AsStream() } }.Response);
        var writing = ActiveListAnswer.Shape[Dialect.Modern].WriteAsync(output, Enumerable.Repeat(Row, Rows));
        Assert.False(writing.IsCompleted);
        Assert.True(pipe.Reader.TryRead(out var sent));
        Assert.InRange(sent.Buffer.Length, 1, 128 * 1024);
        await pipe.Reader.CompleteAsync();
        await writing;
    }

    [Fact]
    public async Task A_row_allocates_nothing()
    {
        using var output = new XmlOutput(new DefaultHttpContext().Response);
        var shape = ActiveListAnswer.Shape[Dialect.Modern];
        var before = GC.GetAllocatedBytesForCurrentThread();
        await shape.WriteAsync(output, Enumerable.Repeat(Row, Rows));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, Rows);
    }
}

using System.Xml.Linq;

namespace Limen.EndToEnd.Tests;

/// <summary>Reads the Monitoring API's records.</summary>
internal static class Answers
{
    public static string? Text(this XElement record, string name) => record.Element(name)?.Value;

    /// <summary>The number that the failure reason begins with.</summary>
    public static string? FailureId(this XElement attempt) => attempt.Text("failure_reason")?.Split(' ')[0];

    /// <summary>Asserts that the attempt took these steps in this order, whatever others lie between them.</summary>
    public static void AssertSteps(this XElement attempt, string expected) =>
        Assert.Equal(expected.Split(','), attempt.Text("execution_steps")!.Split(',').Where(expected.Split(',').Contains));
}

using System.Text.RegularExpressions;

namespace Limen.Tests.Doctor;

/// <summary>Runs <c>limen doctor</c> for loopback, with free ports wherever the flags name none.</summary>
internal static class Visits
{
    public static Task<string> DoctorPassesAsync(this Installation limen, params string[] flags) => limen.RunAsync(Line(flags));

    /// <summary>That check alone has to fail, with that text and a remedy. Returns all that was printed.</summary>
    public static async Task<string> DoctorFailsAsync(this Installation limen, string check, string text, params string[] flags)
    {
        var outcome = await limen.TryAsync(Line(flags));
        Assert.Matches($@"FAILED +{check} +.*{Regex.Escape(text)}.*\n +Remedy: \S", outcome.Out);
        Assert.Equal((1, "1 of 6 checks failed.\n"), (outcome.ExitCode, outcome.Error));
        return outcome.Out;
    }

    private static string[] Line(string[] flags) =>
    [
        "doctor", "--bind", "127.0.0.1", .. flags,
        .. Installation.FreePorts.Chunk(2).Where(port => !flags.Contains(port[0])).SelectMany(port => port),
    ];
}
